package cch

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Searcher holds the memory of one query at a time, on any Metric of its Topology.
//
// From each of its ends, a shortest path climbs to ever higher ranks until it reaches
// its peak. A climb can reach only ancestors in the elimination tree, so a search
// visits those in order and needs no priority queue.
type Searcher struct {
	forward, backward []uint32 // by rank; Infinity between queries
	chain             []int32
}

// NewSearcher returns a Searcher for this topology.
func (t *Topology) NewSearcher() *Searcher {
	far := slices.Repeat([]uint32{Infinity}, len(t.rank))
	return &Searcher{forward: far, backward: slices.Clone(far)}
}

// Cost returns the least cost from one node to another, or Infinity.
func (s *Searcher) Cost(m *Metric, from, to road.Node) uint32 {
	cost, _ := s.meet(m, m.rank[from], m.rank[to])
	s.reset(m, m.rank[from], m.rank[to])
	return cost
}

// meet climbs from both ends, and returns the least cost and its highest node.
func (s *Searcher) meet(m *Metric, from, to int32) (least uint32, peak int32) {
	s.forward[from], s.backward[to] = 0, 0
	least, peak = Infinity, none
	for x, y := from, to; x != none && y != none; {
		if x == y {
			if cost := s.forward[x] + s.backward[x]; cost < least {
				least, peak = cost, x
			}
		}
		at := min(x, y)
		if x == at {
			m.climbForward(x, s.forward, least)
			x = m.parent(x)
		}
		if y == at {
			m.climbBackward(y, s.backward, least)
			y = m.parent(y)
		}
	}
	return least, peak
}

func (m *Metric) climbForward(x int32, costs []uint32, bound uint32) {
	if base := costs[x]; base < bound {
		heads := m.head[m.up[x]:m.up[x+1]]
		for i, arc := range m.arcs[m.up[x]:][:len(heads)] {
			to := &costs[heads[i]]
			*to = min(*to, base+arc.up)
		}
	}
}

func (m *Metric) climbBackward(x int32, costs []uint32, bound uint32) {
	if base := costs[x]; base < bound {
		heads := m.head[m.up[x]:m.up[x+1]]
		for i, arc := range m.arcs[m.up[x]:][:len(heads)] {
			to := &costs[heads[i]]
			*to = min(*to, base+arc.down)
		}
	}
}

func (s *Searcher) reset(m *Metric, from, to int32) {
	for x := from; x != none; x = m.parent(x) {
		s.forward[x] = Infinity
	}
	for y := to; y != none; y = m.parent(y) {
		s.backward[y] = Infinity
	}
}

// Table returns the least cost from each source to each target, row by row. It
// climbs once from each of them, not once for each pair.
func (s *Searcher) Table(m *Metric, sources, targets []road.Node) [][]uint32 {
	type arrival struct {
		target int32
		cost   uint32
	}
	buckets := map[int32][]arrival{} // by rank
	for j, target := range targets {
		s.backward[m.rank[target]] = 0
		for y := m.rank[target]; y != none; y = m.parent(y) {
			m.climbBackward(y, s.backward, Infinity)
			if s.backward[y] < Infinity {
				buckets[y] = append(buckets[y], arrival{int32(j), s.backward[y]})
			}
			s.backward[y] = Infinity
		}
	}
	table := make([][]uint32, len(sources))
	for i, source := range sources {
		row := slices.Repeat([]uint32{Infinity}, len(targets))
		s.forward[m.rank[source]] = 0
		for x := m.rank[source]; x != none; x = m.parent(x) {
			m.climbForward(x, s.forward, Infinity)
			for _, a := range buckets[x] {
				row[a.target] = min(row[a.target], s.forward[x]+a.cost)
			}
			s.forward[x] = Infinity
		}
		table[i] = row
	}
	return table
}
