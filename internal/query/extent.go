package query

import (
	"cmp"
	"math"

	"github.com/tailback/tailback/road"
)

// extent is how much road some segments make up.
type extent struct {
	metres float64 // a segment of unknown length adds nothing
	size   int
}

func extentOf(net *road.Network, segments []road.Segment) extent {
	e := extent{size: len(segments)}
	for _, s := range segments {
		e.metres += net.Lengths[s]
	}
	return e
}

// sizeScale compares extents: by length if most of a network's segments have one,
// and otherwise by their number of segments.
type sizeScale struct {
	byLength                 bool
	sizeField, impactField   string // the JSON fields that jams are ranked by
	sizeColumn, impactColumn string // the headings in a table
}

func sizeScaleFor(net *road.Network) sizeScale {
	known := 0
	for _, metres := range net.Lengths {
		if metres > 0 {
			known++
		}
	}
	if 2*known > net.NumSegments() {
		return sizeScale{true, "length_m", "impact_km_min", "km", "km-min"}
	}
	return sizeScale{false, "size", "segment_minutes", "segments", "segment-min"}
}

func (s sizeScale) compare(a, b extent) int {
	length, size := cmp.Compare(a.metres, b.metres), cmp.Compare(a.size, b.size)
	if s.byLength {
		return cmp.Or(length, size)
	}
	return cmp.Or(size, length)
}

func (e extent) plus(o extent) extent { return extent{e.metres + o.metres, e.size + o.size} }

// roundedOrNil rounds a figure that was made from lengths. It is nil if none of
// them was known.
func roundedOrNil(x float64) *float64 {
	if x == 0 {
		return nil
	}
	return new(rounded(x))
}

func rounded(x float64) float64 { return math.Round(x*1000) / 1000 }
