package route

import (
	"math"

	"github.com/tailback/tailback/road"
)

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
