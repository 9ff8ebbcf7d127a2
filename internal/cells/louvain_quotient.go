package cells

import "slices"

// quotient is a graph in which each vertex stands for a set of nodes, and each arc
// for all the links between two sets.
type quotient struct {
	start, to []int32 // as in Graph, but in no order
	links     []int32 // by arc
	volume    []int32 // by vertex: the ends of links at its nodes, inner links included
	total     int64   // of the volumes
}

func newQuotient(g *Graph) *quotient {
	q := &quotient{g.start, g.to, slices.Repeat([]int32{1}, len(g.to)), make([]int32, g.Len()), int64(len(g.to))}
	for v := range q.volume {
		q.volume[v] = g.start[v+1] - g.start[v]
	}
	return q
}

func (q *quotient) neighbors(v int32) []int32 { return q.to[q.start[v]:q.start[v+1]] }

// contract makes one vertex of each community.
func (q *quotient) contract(community []int32, count int) *quotient {
	first, next := slices.Repeat([]int32{-1}, count), make([]int32, len(community))
	for v, c := range slices.Backward(community) {
		first[c], next[v] = int32(v), first[c]
	}
	coarse := &quotient{start: make([]int32, count+1), volume: make([]int32, count), total: q.total}
	near := newLinkCounts(count)
	for c := range int32(count) {
		near.reset()
		for v := first[c]; v >= 0; v = next[v] {
			near.add(q, v, community)
			coarse.volume[c] += q.volume[v]
		}
		for _, other := range near.communities {
			if other != c {
				coarse.to, coarse.links = append(coarse.to, other), append(coarse.links, near.links[other])
			}
		}
		coarse.start[c+1] = int32(len(coarse.to))
	}
	return coarse
}

// linkCounts adds up the links from some vertices to each community.
type linkCounts struct {
	links       []int32 // by community
	communities []int32 // those with any, in the order met
}

func newLinkCounts(communities int) *linkCounts {
	return &linkCounts{links: make([]int32, communities)}
}

func (l *linkCounts) add(q *quotient, v int32, community []int32) {
	for arc := q.start[v]; arc < q.start[v+1]; arc++ {
		c := community[q.to[arc]]
		if l.links[c] == 0 {
			l.communities = append(l.communities, c)
		}
		l.links[c] += q.links[arc]
	}
}

func (l *linkCounts) reset() {
	for _, c := range l.communities {
		l.links[c] = 0
	}
	l.communities = l.communities[:0]
}
