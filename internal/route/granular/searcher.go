package granular

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/road"
)

// step is a segment or, if negative, a crossing of a community: the bitwise
// complement of the border node at its other end.
type step int32

// origin is the step by which a search reaches its first node. Any but a crossing
// would do.
const origin step = 0

func crossing(other road.Node) step { return ^step(other) }
func (s step) crosses() bool        { return s < 0 }
func (s step) other() road.Node     { return road.Node(^s) }

type label struct {
	cost uint32 // of the best way here so far
	rest uint32 // a lower bound on the way from here to the target
	via  step
}

// searcher holds the working memory of one search at a time.
type searcher struct {
	labels   []label
	reached  []road.Node
	queue    minheap.Heap
	estimate func(road.Node) uint32 // nil for a search without a target
	hops     []hop                  // a stack: the steps still to refine, the next on top
}

func newSearcher(nodes int) *searcher {
	return &searcher{labels: slices.Repeat([]label{{cost: search.Infinity}}, nodes)}
}

func (s *searcher) reset(estimate func(road.Node) uint32) {
	for _, v := range s.reached {
		s.labels[v] = label{cost: search.Infinity}
	}
	s.reached, s.queue, s.estimate = s.reached[:0], s.queue[:0], estimate
}

func (s *searcher) offer(v road.Node, cost uint64, via step) {
	if cost < uint64(s.labels[v].cost) {
		s.improve(v, uint32(cost), via)
	}
}

func (s *searcher) improve(v road.Node, cost uint32, via step) {
	l := &s.labels[v]
	if l.cost == search.Infinity {
		s.reached = append(s.reached, v)
		if s.estimate != nil {
			l.rest = s.estimate(v)
		}
	}
	l.cost, l.via = cost, via
	if key := cost + l.rest; key < search.Infinity {
		s.queue.Push(float64(key), int32(v))
	}
}

// next returns the most promising node. A node comes again if a better way to it
// turns up, so an estimate need only be a lower bound, not a consistent one.
func (s *searcher) next() (road.Node, bool) {
	for len(s.queue) > 0 {
		item := s.queue.Pop()
		if l := s.labels[item.ID]; item.Key == float64(l.cost+l.rest) {
			return road.Node(item.ID), true
		}
	}
	return 0, false
}

// advance offers the steps that lead on from v. The granularity is the number of levels
// that the search skips here; 0 means single segments. The steps are the crossings of
// v's community on the highest skipped level, and the segments of at most maxRank that
// leave that community. Two crossings in a row are never cheaper than one.
func (e *Engine) advance(s *searcher, v road.Node, granularity, maxRank int) {
	x, here := e.index, s.labels[v]
	if granularity > 0 && !here.via.crosses() {
		borders, across, slot := e.crossings(v, granularity-1)
		for j, cost := range across[slot*len(borders):][:len(borders)] {
			s.offer(borders[j], uint64(here.cost)+uint64(cost), crossing(v))
		}
	}
	for _, arc := range x.graph.Out(v) {
		if rank := int(x.rank[arc.Segment]); granularity <= rank && rank <= maxRank {
			s.offer(arc.Node, uint64(here.cost)+uint64(e.costs[arc.Segment]), step(arc.Segment))
		}
	}
}

// searchBack labels the members of a community on level l with their least cost to
// any of the roots, which are among them. Above the top level, the whole network is
// one community and the gates are its members.
func (e *Engine) searchBack(s *searcher, l int, roots []road.Node) {
	x := e.index
	s.reset(nil)
	for _, root := range roots {
		s.offer(root, 0, origin)
	}
	for v, ok := s.next(); ok; v, ok = s.next() {
		here := s.labels[v]
		if l > 0 && !here.via.crosses() {
			borders, across, slot := e.crossings(v, l-1)
			for i, u := range borders {
				s.offer(u, uint64(here.cost)+uint64(across[i*len(borders)+slot]), crossing(v))
			}
		}
		for _, arc := range x.graph.In(v) {
			if int(x.rank[arc.Segment]) == l {
				s.offer(arc.Node, uint64(here.cost)+uint64(e.costs[arc.Segment]), step(arc.Segment))
			}
		}
	}
}

// crossings returns the border of v's community on level l, the costs across it,
// and v's place on the border.
func (e *Engine) crossings(v road.Node, l int) (borders []road.Node, across []uint32, slot int) {
	level := &e.index.levels[l]
	c := &level.communities[level.of[v]]
	return c.members[:c.borders], e.states[l][level.of[v]].across, int(level.slot[v])
}
