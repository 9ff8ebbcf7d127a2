package granular

import (
	"slices"

	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/road"
)

// hop is a step of a way that is being refined.
type hop struct {
	from, to road.Node
	via      step
	level    int // of the community, if the step crosses one
}

// Path returns the least cost from one node to another and the segments of a way
// that has it, or search.Infinity and nil.
func (e *Engine) Path(from, to road.Node) (uint32, []road.Segment) {
	s := e.index.searchers.Get().(*searcher)
	defer e.index.searchers.Put(s)
	cost := e.searchCoarse(s, from, to)
	var path []road.Segment
	for len(s.hops) > 0 {
		h := s.hops[len(s.hops)-1]
		s.hops = s.hops[:len(s.hops)-1]
		switch {
		case !h.via.crosses():
			path = append(path, road.Segment(h.via))
		case e.stateOf(h).changed:
			e.searchWithin(s, h)
		default:
			e.followTree(s, h)
		}
	}
	return cost, path
}

func (e *Engine) stateOf(h hop) *state {
	return &e.states[h.level][e.index.levels[h.level].of[h.from]]
}

// searchCoarse stacks the hops of a way that crosses in one step each largest
// community that holds neither end, and returns its cost.
func (e *Engine) searchCoarse(s *searcher, from, to road.Node) uint32 {
	x := e.index
	toCommunity := e.toCommunity[x.top().of[to]]
	if toCommunity == nil && x.top().of[from] != x.top().of[to] {
		return search.Infinity
	}
	granularity := func(v road.Node) int {
		for l := len(x.levels); l > 0; l-- {
			if of := x.levels[l-1].of; of[v] != of[from] && of[v] != of[to] {
				return l
			}
		}
		return 0
	}
	s.reset(func(v road.Node) uint32 {
		if gate := x.gate[v]; gate >= 0 {
			return toCommunity[gate]
		}
		return 0
	})
	return e.search(s, from, to, granularity, len(x.levels))
}

// searchWithin stacks the hops of a crossing of a changed community. The free-flow
// tree no longer gives the way, but it bounds what remains from every member.
func (e *Engine) searchWithin(s *searcher, h hop) {
	level, minShare := &e.index.levels[h.level], float64(e.stateOf(h).minShare)
	tree := level.communities[level.of[h.to]].tree(level.slot[h.to])
	s.reset(func(v road.Node) uint32 { return uint32(minShare * float64(tree[level.slot[v]].cost)) })
	e.search(s, h.from, h.to, func(road.Node) int { return h.level }, h.level)
}

// search runs A* with the searcher's estimate, at each node's granularity, on segments up
// to a rank. It stacks the hops of the way and returns its cost.
func (e *Engine) search(s *searcher, from, to road.Node, granularity func(road.Node) int, maxRank int) uint32 {
	s.offer(from, 0, origin)
	for v, ok := s.next(); v != to || !ok; v, ok = s.next() {
		if !ok {
			return search.Infinity
		}
		e.advance(s, v, granularity(v), maxRank)
	}
	for v := to; v != from; {
		h := hop{to: v, via: s.labels[v].via}
		if h.via.crosses() {
			h.from, h.level = h.via.other(), granularity(v)-1
		} else {
			h.from = e.index.net.From[h.via]
		}
		s.hops, v = append(s.hops, h), h.from
	}
	return s.labels[to].cost
}

// followTree stacks the hops of a crossing of an unchanged community.
func (e *Engine) followTree(s *searcher, whole hop) {
	level, below := &e.index.levels[whole.level], len(s.hops)
	tree := level.communities[level.of[whole.to]].tree(level.slot[whole.to])
	for v := whole.from; v != whole.to; {
		h := hop{from: v, via: tree[level.slot[v]].next, level: whole.level - 1}
		if h.via.crosses() {
			h.to = h.via.other()
		} else {
			h.to = e.index.net.To[h.via]
		}
		s.hops, v = append(s.hops, h), h.to
	}
	slices.Reverse(s.hops[below:])
}
