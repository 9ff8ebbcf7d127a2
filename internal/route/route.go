package route

import (
	"cmp"
	"math"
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

// Step is the passage of one segment. Only the first and the last step may cover just
// a part of theirs.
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
		return Route{}, cmp.Or(v.checkOverflow(exits, entries), ErrNoRoute)
	}
	way := p.portions(func(a, b road.Node) []road.Segment { return paths[[2]road.Node{a, b}] })
	r := Route{Seconds: v.model.seconds(p.cost), Metres: v.metres(way...), Line: v.geometry(from, way, to), Approximate: v.method.Approximate()}
	var allFree int64
	for _, s := range way {
		free, jam := s.cost(v.model.cost(s.segment, 1)), v.jamOf[s.segment]
		allFree += free
		r.Steps = append(r.Steps, Step{
			Segment: s.segment, From: s.from, To: s.to, Metres: v.metres(s), Jam: jam,
			Seconds: v.model.seconds(s.cost(v.costs[s.segment])), FreeSeconds: v.model.seconds(free),
		})
		if jam != 0 && !slices.Contains(r.Jams, jam) {
			r.Jams = append(r.Jams, jam)
		}
	}
	r.FreeSeconds = v.model.seconds(allFree)
	return r, nil
}

func (p plan) portions(path func(from, to road.Node) []road.Segment) []portion {
	way := []portion{p.first.portion}
	if !p.direct {
		for _, s := range path(p.first.node, p.last.node) {
			way = append(way, portion{s, 0, 1})
		}
	}
	return slices.DeleteFunc(append(way, p.last.portion), func(s portion) bool { return s.from == s.to })
}

func (v *View) metres(way ...portion) (sum float64) {
	for _, s := range way {
		sum += (s.to - s.from) * v.model.metres(s.segment)
	}
	return sum
}

func (v *View) geometry(from Place, way []portion, to Place) orb.LineString {
	if !road.Placed(from.Point) || !road.Placed(to.Point) {
		return nil
	}
	line := orb.LineString{from.Point}
	var shape orb.LineString
	for _, s := range way {
		shape = v.Network().AppendLine(shape[:0], s.segment)
		switch {
		case len(shape) == 0:
			return nil
		case s.from == 0 && s.to == 1:
			line = append(line, shape...)
		default:
			line = v.router.index().planeAt(shape[0]).appendWithin(line, shape, s.from, s.to)
		}
	}
	line = slices.Compact(append(line, to.Point))
	if len(line) == 1 {
		return append(line, to.Point)
	}
	return line
}

// Table holds what Route would answer for many pairs: a row for each start and a
// column for each end, with NaN where there is no route.
type Table struct {
	Seconds     [][]float64
	Metres      [][]float64 // nil unless asked for
	Approximate bool
}

// Table shares the searches among the pairs, but for metres it has to trace every
// route. The error wraps ErrTooLong.
func (v *View) Table(from, to []Place, withMetres bool) (Table, error) {
	starts, ends := v.endpointsOf(from, true), v.endpointsOf(to, false)
	costs := v.engine.Table(starts.nodes, ends.nodes)
	t := Table{Approximate: v.method.Approximate()}
	path := func(a, b road.Node) []road.Segment {
		_, segments := v.engine.Path(a, b)
		return segments
	}
	for i, exits := range starts.legs {
		seconds, metres := make([]float64, len(to)), make([]float64, len(to))
		var missed []leg
		for j, entries := range ends.legs {
			p, ok := v.choose(exits, entries, func(exit, entry int) uint32 { return costs[starts.first[i]+exit][ends.first[j]+entry] })
			if !ok {
				seconds[j], metres[j], missed = math.NaN(), math.NaN(), append(missed, entries...)
				continue
			}
			seconds[j] = v.model.seconds(p.cost)
			if withMetres {
				metres[j] = v.metres(p.portions(path)...)
			}
		}
		if len(missed) > 0 {
			if err := v.checkOverflow(exits, missed); err != nil {
				return Table{}, err
			}
		}
		t.Seconds = append(t.Seconds, seconds)
		if withMetres {
			t.Metres = append(t.Metres, metres)
		}
	}
	return t, nil
}

// endpoints are the starts of a table, or its ends.
type endpoints struct {
	legs  [][]leg     // by place
	nodes []road.Node // of every leg
	first []int       // by place: where its legs begin in nodes
}

func (v *View) endpointsOf(places []Place, leaving bool) (s endpoints) {
	for _, p := range places {
		legs := v.legs(p, leaving)
		s.legs, s.first = append(s.legs, legs), append(s.first, len(s.nodes))
		for _, l := range legs {
			s.nodes = append(s.nodes, l.node)
		}
	}
	return s
}
