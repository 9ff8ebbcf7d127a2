package cch

import "slices"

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
