package cells

import "slices"

// Louvain finds communities, then communities of those, for as long as that raises
// the modularity. Every community is connected, and the same graph always gives
// the same ones. There is at least one level, even if no nodes belong together.
func Louvain(g *Graph) Hierarchy {
	var h Hierarchy
	for q, cells := newQuotient(g), upTo(g.Len()); ; {
		// A community falls apart when the vertex that held it together moves out. To
		// split it into its pieces always raises the modularity.
		community, sizes := connectedPieces(q.start, q.to, q.moveVertices(), -1)
		if len(sizes) == len(community) && len(h) > 0 {
			return h
		}
		cells = slices.Clone(cells)
		for v, cell := range cells {
			cells[v] = community[cell]
		}
		h, q = append(h, cells), q.contract(community, len(sizes))
	}
}

// Code returns a node's hierarchical code: the node itself, then its cell on each
// level, finest first.
func (h Hierarchy) Code(node int) []int32 {
	code := append(make([]int32, 0, 1+len(h)), int32(node))
	for _, level := range h {
		code = append(code, level[node])
	}
	return code
}

// moveVertices starts each vertex in a community of its own, and moves one at a time to
// the neighbouring community that raises the modularity most. It looks at a vertex
// again only when a neighbour has moved. Gains are whole numbers and a tie moves
// nothing, so it must end.
func (q *quotient) moveVertices() (community []int32) {
	n := len(q.volume)
	community = upTo(n)
	volumes, near := slices.Clone(q.volume), newLinkCounts(n)
	ring, waiting := upTo(n), slices.Repeat([]bool{true}, n)
	for head, length := 0, n; length > 0; {
		v := ring[head]
		head, length, waiting[v] = (head+1)%n, length-1, false

		near.reset()
		near.add(q, v, community)
		gain := func(c int32) int64 {
			return int64(near.links[c])*q.total - int64(q.volume[v])*int64(volumes[c])
		}
		own := community[v]
		volumes[own] -= q.volume[v]
		best, most := own, gain(own)
		for _, c := range near.communities {
			if gain(c) > most {
				best, most = c, gain(c)
			}
		}
		community[v] = best
		volumes[best] += q.volume[v]
		if best == own {
			continue
		}
		for _, u := range q.neighbors(v) {
			if !waiting[u] && community[u] != best {
				ring[(head+length)%n], waiting[u] = u, true
				length++
			}
		}
	}
	return community
}
