package route

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Route is a way from one place to another. On a network with weights of its own,
// its seconds are sums of those.
type Route struct {
	Seconds     float64
	FreeSeconds float64 // of the same way, at free flow
	Metres      float64
	Steps       []Step
	Line        orb.LineString  // two points or more; nil if a node on the way has no coordinates
	Jams        []logical.JamID // in the order in which they are met
	Approximate bool
}

// Step is the passage of one segment. Only the first and last may be of a part.
type Step struct {
	Segment              road.Segment
	From, To             float64 // shares of the segment
	Seconds, FreeSeconds float64
	Metres               float64
	Jam                  logical.JamID // zero if the segment is in none
}

// Route returns the quickest way that the view's method finds. The error is
// ErrNoRoute, or wraps ErrTooLong.
func (v *View) Route(from, to Place) (Route, error) {
	exits, entries := v.legs(from, true), v.legs(to, false)
	paths := map[[2]road.Node][]road.Segment{}
	p, ok := v.choose(exits, entries, func(i, j int) (cost uint32) {
		a, b := exits[i].node, entries[j].node
		cost, paths[[2]road.Node{a, b}] = v.engine.Path(a, b)
		return cost
	})
	if !ok {
		return Route{}, cmp.Or(v.checkCutOff(exits, entries), ErrNoRoute)
	}
	way := p.stretches(func(a, b road.Node) []road.Segment { return paths[[2]road.Node{a, b}] })
	r := Route{Seconds: v.tariff.seconds(p.cost), Metres: v.metres(way...), Line: v.draw(from, way, to), Approximate: v.method.Approximate()}
	var allFree int64
	for _, s := range way {
		free, jam := s.share(v.tariff.cost(s.segment, 1)), v.jamOf[s.segment]
		allFree += free
		r.Steps = append(r.Steps, Step{
			Segment: s.segment, From: s.from, To: s.to, Metres: v.metres(s), Jam: jam,
			Seconds: v.tariff.seconds(s.share(v.costs[s.segment])), FreeSeconds: v.tariff.seconds(free),
		})
		if jam != 0 && !slices.Contains(r.Jams, jam) {
			r.Jams = append(r.Jams, jam)
		}
	}
	r.FreeSeconds = v.tariff.seconds(allFree)
	return r, nil
}

func (p plan) stretches(path func(from, to road.Node) []road.Segment) []stretch {
	way := []stretch{p.first.stretch}
	if !p.direct {
		for _, s := range path(p.first.node, p.last.node) {
			way = append(way, stretch{s, 0, 1})
		}
	}
	return slices.DeleteFunc(append(way, p.last.stretch), func(s stretch) bool { return s.from == s.to })
}

func (v *View) metres(way ...stretch) (sum float64) {
	for _, s := range way {
		sum += (s.to - s.from) * v.tariff.metres(s.segment)
	}
	return sum
}

func (v *View) draw(from Place, way []stretch, to Place) orb.LineString {
	if !road.Placed(from.Point) || !road.Placed(to.Point) {
		return nil
	}
	line := orb.LineString{from.Point}
	var course orb.LineString
	for _, s := range way {
		switch course = v.Network().AppendLine(course[:0], s.segment); {
		case len(course) == 0:
			return nil
		case s.from == 0 && s.to == 1:
			line = append(line, course...)
		default:
			line = v.router.index().planeAt(course[0]).appendWithin(line, course, s.from, s.to)
		}
	}
	if line = slices.Compact(append(line, to.Point)); len(line) == 1 {
		return append(line, to.Point)
	}
	return line
}
