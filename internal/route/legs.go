package route

import (
	"math"

	"github.com/tailback/tailback/road"
)

// portion is a part of a segment, from one share of its length to another. It is
// empty if the two are equal.
type portion struct {
	segment  road.Segment
	from, to float64
}

// cost returns the portion's part of its segment's cost. It rounds the two ends, so
// the parts of a segment add up to the whole.
func (s portion) cost(whole uint32) int64 {
	return int64(math.Round(s.to*float64(whole)) - math.Round(s.from*float64(whole)))
}

// leg joins a place to a node.
type leg struct {
	portion
	node road.Node
}

// legs returns the ways out of a place, or into it.
func (v *View) legs(p Place, leaving bool) (legs []leg) {
	if p.Node != NoNode {
		return []leg{{node: p.Node}}
	}
	for _, at := range p.on {
		switch s := at.segment; {
		case !v.isOpen(s):
		case leaving:
			legs = append(legs, leg{portion{s, at.along, 1}, v.Network().To[s]})
		default:
			legs = append(legs, leg{portion{s, 0, at.along}, v.Network().From[s]})
		}
	}
	return legs
}

// plan is a way between two places: a leg, a path and a leg, or one portion alone.
type plan struct {
	cost        int64
	first, last leg
	direct      bool // both places are on one segment, and first is the whole route
}

// choose returns the cheapest plan, given the cost of the path from each exit to
// each entry. Routes and tables both choose here, so they agree.
func (v *View) choose(exits, entries []leg, path func(exit, entry int) uint32) (best plan, ok bool) {
	offer := func(p plan) {
		p.cost += p.first.cost(v.costs[p.first.segment]) + p.last.cost(v.costs[p.last.segment])
		if !ok || p.cost < best.cost || p.cost == best.cost && p.direct {
			best, ok = p, true
		}
	}
	for i, exit := range exits {
		for j, entry := range entries {
			if exit.to == 1 && exit.segment == entry.segment && entry.to > 0 && exit.from <= entry.to {
				offer(plan{first: leg{portion: portion{exit.segment, exit.from, entry.to}}, direct: true})
			}
			if cost := path(i, j); cost < closed {
				offer(plan{cost: int64(cost), first: exit, last: entry})
			}
		}
	}
	return best, ok
}

// checkOverflow is called when an engine has found no route. An engine also finds none
// when the cost overflows, so this returns an error if any exit does lead to an entry.
func (v *View) checkOverflow(exits, entries []leg) error {
	for _, exit := range exits {
		reached := v.reach().reachableFrom(exit.node)
		for _, entry := range entries {
			if reached(entry.node) {
				ids := v.Network().NodeIDs
				return v.model.overflow("the way from node " + ids[exit.node] + " to node " + ids[entry.node])
			}
		}
	}
	return nil
}
