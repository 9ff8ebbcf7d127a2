package query

import (
	"cmp"
	"math"

	"github.com/tailback/tailback/road"
)

// Place is the downstream end of a segment, as an operator would name it.
type Place struct {
	Segment string      `json:"segment"`
	Road    string      `json:"road"`            // empty if not known
	Cross   string      `json:"cross,omitempty"` // another road that meets it there
	Point   *[2]float64 `json:"point"`           // null without coordinates
}

func placeOf(net *road.Network, g *road.Graph, s road.Segment) Place {
	p := Place{Segment: net.SegmentIDs[s], Road: net.Names[s], Cross: crossStreet(net, g, s)}
	if at := net.Points[net.To[s]]; road.Placed(at) {
		p.Point = &[2]float64{at[0], at[1]}
	}
	return p
}

// crossStreet also looks at the roads that only enter the node where s ends,
// as a one-way street may.
func crossStreet(net *road.Network, g *road.Graph, s road.Segment) string {
	node := net.To[s]
	crosses := func(u road.Segment) bool {
		return (net.From[u] == node || net.To[u] == node) && net.Names[u] != "" && net.Names[u] != net.Names[s]
	}
	for _, next := range g.Next(s) {
		if crosses(next) {
			return net.Names[next]
		}
	}
	for _, next := range g.Next(s) {
		for _, u := range g.Adjacent(next) {
			if crosses(u) {
				return net.Names[u]
			}
		}
	}
	return ""
}

func (p Place) String() string {
	name := cmp.Or(p.Road, "segment "+p.Segment)
	if p.Cross != "" {
		name += " at " + p.Cross
	}
	return name
}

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

// ruler compares extents: by length if most of a network's segments have one,
// and otherwise by their number of segments.
type ruler struct{ byLength bool }

func rulerFor(net *road.Network) ruler {
	known := 0
	for _, metres := range net.Lengths {
		if metres > 0 {
			known++
		}
	}
	return ruler{2*known > net.NumSegments()}
}

func (r ruler) compare(a, b extent) int {
	length, size := cmp.Compare(a.metres, b.metres), cmp.Compare(a.size, b.size)
	if r.byLength {
		return cmp.Or(length, size)
	}
	return cmp.Or(size, length)
}

func (e extent) plus(o extent) extent { return extent{e.metres + o.metres, e.size + o.size} }

// ofLength rounds a figure that was made from lengths. It is nil if none of
// them was known.
func ofLength(x float64) *float64 {
	if x == 0 {
		return nil
	}
	return new(rounded(x))
}

func rounded(x float64) float64 { return math.Round(x*1000) / 1000 }
