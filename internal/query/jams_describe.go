package query

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Jam is a jam at one tick, or in a period. A figure made from lengths is null
// if none of them is known.
type Jam struct {
	ID     logical.JamID `json:"id"`
	Start  time.Time     `json:"start"`
	End    *time.Time    `json:"end"`    // null while it lasts
	Ending *string       `json:"ending"` // clear, merge or lost; null while it lasts
	Origin Place         `json:"origin"`

	MergedInto *logical.JamID `json:"merged_into"` // null unless it ended by merging

	// At the tick, or when it was longest in the period.
	Head   Place      `json:"head"`
	Level  road.Level `json:"level"`
	Length *float64   `json:"length_m"`
	Size   int        `json:"size"`
	Trend  string     `json:"trend,omitempty"` // growing, shrinking or steady; only at a tick

	// Over its whole life.
	PeakTime   time.Time `json:"peak_time"`
	PeakLength *float64  `json:"peak_length_m"`
	PeakSize   int       `json:"peak_size"`

	// Within the period; at a tick, over its whole life.
	Impact         *float64 `json:"impact_km_min"`
	SegmentMinutes float64  `json:"segment_minutes"`

	Incidents []incidents.ID `json:"incidents"` // that hold any of its segments at the tick, or did in the period

	Parents  []logical.JamID `json:"parents"`
	Children []logical.JamID `json:"children"`
	Pattern  string          `json:"pattern"` // usual, unusual or unknown
	BBox     *[4]float64     `json:"bbox"`
	Segments []string        `json:"segments"` // at the tick, or all that it covered in the period

	members []road.Segment
}

// newJam describes a jam, given the levels of its tick. whole is the network of the
// answer, which has all that the jam covered.
func newJam(h *store.History, whole *road.Network, s *observedJam, levels road.Levels) Jam {
	atStart, atTick := h.RoadsAt(s.Start), h.RoadsAt(s.at)
	net, g, minutes := atTick.Network(), atTick.Graph(), h.Settings().Interval.Minutes()
	var tally road.Tally
	for _, segment := range s.segments {
		tally.Add(levels[segment])
	}
	j := Jam{
		ID: s.ID, Start: s.Start.In(h.Zone()), Origin: placeOf(atStart.Network(), atStart.Graph(), s.Origin),
		Head: placeOf(net, g, logical.Head(net, g, levels, s.segments)), Level: tally.Mean(),
		Length: roundedOrNil(s.extent.metres), Size: s.extent.size, Trend: s.trend,
		PeakTime: s.PeakTime.In(h.Zone()), PeakLength: roundedOrNil(s.PeakLength), PeakSize: s.PeakSize,
		Impact: roundedOrNil(s.impact.metres / 1000 * minutes), SegmentMinutes: rounded(float64(s.impact.size) * minutes),
		Parents: distinct(s.Parents), Children: distinct(s.Children), Incidents: distinct(s.incidents),
		BBox: boxOf(whole, s.covered), Segments: segmentIDs(whole, s.covered), members: s.covered,
	}
	if !s.End.IsZero() {
		j.End, j.Ending = new(s.End.In(h.Zone())), new(s.Ending.String())
		if s.Ending == logical.JamMerged && len(s.Children) > 0 {
			j.MergedInto = new(s.Children[len(s.Children)-1]) // the merge was its last event, so this is its last child
		}
	}
	return j
}

// distinct sorts ids and lists each once. A jam can be the child of another
// twice, by a split and by a merge.
func distinct[ID cmp.Ordered](ids []ID) []ID {
	return append([]ID{}, slices.Compact(slices.Sorted(slices.Values(ids)))...)
}

func boxOf(net *road.Network, segments []road.Segment) (box *[4]float64) {
	for _, s := range segments {
		for _, p := range net.AppendLine(nil, s) {
			if box == nil {
				box = &[4]float64{p[0], p[1], p[0], p[1]}
			}
			*box = [4]float64{min(box[0], p[0]), min(box[1], p[1]), max(box[2], p[0]), max(box[3], p[1])}
		}
	}
	return box
}

// Place is the downstream end of a segment, as an operator would name it.
type Place struct {
	Segment string      `json:"segment"`
	Road    string      `json:"road"`            // empty if not known
	Cross   string      `json:"cross,omitempty"` // another road that meets it there
	Point   *[2]float64 `json:"point"`           // null without coordinates
}

func placeOf(net *road.Network, g *road.Graph, s road.Segment) Place {
	p := Place{Segment: net.SegmentIDs[s], Road: net.Names[s], Cross: naming.CrossStreet(net, g, s)}
	if at := net.Points[net.To[s]]; road.Placed(at) {
		p.Point = &[2]float64{at[0], at[1]}
	}
	return p
}

func (p Place) String() string {
	name := cmp.Or(p.Road, "segment "+p.Segment)
	if p.Cross != "" {
		name += " at " + p.Cross
	}
	return name
}
