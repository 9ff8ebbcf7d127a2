package cch

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Path returns the least cost from one node to another and the segments of such a
// way, or Infinity and none.
func (s *Searcher) Path(m *Metric, from, to road.Node) (uint32, []road.Segment) {
	start, end := m.rank[from], m.rank[to]
	defer s.reset(m, start, end)
	cost, peak := s.meet(m, start, end)
	if peak == none {
		return Infinity, nil
	}
	var path []road.Segment
	for _, h := range slices.Backward(s.descend(m, peak, start, s.forward, true)) {
		path = m.unpack(path, h)
	}
	for _, h := range s.descend(m, peak, end, s.backward, false) {
		path = m.unpack(path, h)
	}
	return cost, path
}

// hop is an arc taken in one direction.
type hop struct {
	lowerArc
	upward bool
}

func (m *Metric) cost(h hop) uint32 {
	if h.upward {
		return m.arcs[h.arc].up
	}
	return m.arcs[h.arc].down
}

// descend retraces a climb from its peak back to its start. Finding the hops again is
// cheaper than noting them during every search.
func (s *Searcher) descend(m *Metric, peak, start int32, costs []uint32, upward bool) (hops []hop) {
	s.chain = s.chain[:0]
	for x := start; x != peak; x = m.parent(x) {
		s.chain = append(s.chain, x)
	}
	at := peak
	for _, x := range slices.Backward(s.chain) {
		if costs[x] > costs[at] {
			continue
		}
		i, joined := slices.BinarySearch(m.head[m.up[x]:m.up[x+1]], at)
		if h := (hop{lowerArc{x, m.up[x] + int32(i)}, upward}); joined && costs[x]+m.cost(h) == costs[at] {
			hops, at = append(hops, h), x
		}
	}
	return hops
}

// unpack appends the segments that a hop stands for.
func (m *Metric) unpack(path []road.Segment, h hop) []road.Segment {
	x, y, cost := h.tail, m.head[h.arc], m.cost(h)
	for _, s := range m.segments[m.own[x]:m.own[x+1]] {
		if s.head == y && s.upward == h.upward && m.costs[s.segment] == cost {
			return append(path, s.segment)
		}
	}
	if !h.upward {
		x, y = y, x
	}
	leaving, entering := m.below[m.down[x]:m.down[x+1]], m.below[m.down[y]:m.down[y+1]]
	for i, j := 0, 0; i < len(leaving) && j < len(entering); {
		first, second := hop{leaving[i], false}, hop{entering[j], true}
		if first.tail == second.tail && m.cost(first)+m.cost(second) == cost {
			return m.unpack(m.unpack(path, first), second)
		}
		if first.tail <= second.tail {
			i++
		} else {
			j++
		}
	}
	panic("cch: an arc's cost is that of no segment and no triangle")
}
