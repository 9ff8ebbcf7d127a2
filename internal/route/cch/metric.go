package cch

import "slices"

// Infinity is the cost of a closed segment, and of a way that does not exist.
// Any way that would cost as much counts as none.
const Infinity = 1<<31 - 1

// Metric is a Topology with costs. It never changes, so a query sees one set of
// costs however many updates follow.
type Metric struct {
	*Topology
	costs []uint32 // by segment
	arcs  []costPair
}

// costPair is a cost in each direction: along an arc, and against it.
type costPair struct{ up, down uint32 }

var closed = costPair{Infinity, Infinity}

func (a costPair) least(b costPair) costPair { return costPair{min(a.up, b.up), min(a.down, b.down)} }

// through returns the cost from the head of one arc to the head of another, by
// their common tail. It cannot overflow, since neither exceeds Infinity.
func through(a, b costPair) costPair { return costPair{a.down + b.up, a.up + b.down} }

func (m *Metric) costOf(s ownSegment) costPair {
	if s.upward {
		return costPair{m.costs[s.segment], Infinity}
	}
	return costPair{Infinity, m.costs[s.segment]}
}

// Customize gives the topology a cost, up to Infinity, for every segment. The
// Metric keeps the slice, which must not change afterwards.
func (t *Topology) Customize(costs []uint32) *Metric {
	m := &Metric{t, costs, make([]costPair, len(t.head))}
	row := make([]costPair, len(t.rank))
	for x := range int32(len(t.rank)) {
		m.solveRow(x, row)
		for arc := t.up[x]; arc < t.up[x+1]; arc++ {
			m.arcs[arc] = row[t.head[arc]]
		}
	}
	return m
}

// solveRow works out the arcs up from x, into row by their heads. Each is the
// least of its own segments and of the ways through one lower node, so those
// nodes must be solved already.
func (m *Metric) solveRow(x int32, row []costPair) {
	for _, y := range m.head[m.up[x]:m.up[x+1]] {
		row[y] = closed
	}
	for _, s := range m.segments[m.own[x]:m.own[x+1]] {
		row[s.head] = row[s.head].least(m.costOf(s))
	}
	for _, lower := range m.below[m.down[x]:m.down[x+1]] {
		end := m.up[lower.tail+1]
		relax(row, m.arcs[lower.arc], m.head[lower.arc+1:end], m.arcs[lower.arc+1:end])
	}
}

// relax offers each head the way down one arc and up another from the same tail.
func relax(row []costPair, first costPair, heads []int32, arcs []costPair) {
	arcs = arcs[:len(heads)]
	for i, y := range heads {
		row[y] = row[y].least(through(first, arcs[i]))
	}
}

// Update returns the metric that Customize would for other costs, but solves only
// the nodes that a change can reach. The Metric keeps the slice.
func (m *Metric) Update(costs []uint32) *Metric {
	next := &Metric{m.Topology, costs, slices.Clone(m.arcs)}
	stale, row := make([]bool, len(m.rank)), make([]costPair, len(m.rank))
	for s, cost := range costs {
		if cost != m.costs[s] && m.lowerEnd[s] != none {
			stale[m.lowerEnd[s]] = true
		}
	}
	for x := range int32(len(stale)) {
		if !stale[x] {
			continue
		}
		next.solveRow(x, row)
		// A changed arc is a side of a triangle with each other arc of x, and the third
		// side belongs to the lower of their heads.
		changed := false
		for arc := m.up[x+1] - 1; arc >= m.up[x]; arc-- {
			y := m.head[arc]
			if next.arcs[arc] != row[y] {
				next.arcs[arc], changed = row[y], true
			}
			stale[y] = stale[y] || changed
		}
	}
	return next
}
