package cells

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// layout returns a position for every vertex of a connected graph. If some have
// no coordinates, or all have the same, each axis is made from distances in the
// graph instead: how much nearer a vertex is to one far end than to the other.
func (g *Graph) layout() []orb.Point {
	placed := !slices.ContainsFunc(g.points, func(p orb.Point) bool { return !road.Placed(p) })
	if placed && slices.ContainsFunc(g.points, func(p orb.Point) bool { return p != g.points[0] }) {
		return g.points
	}
	points, remoteness := make([]orb.Point, g.Len()), g.hops(0)
	for axis := range 2 {
		near := g.hops(farthest(remoteness))
		far := g.hops(farthest(near))
		for v := range points {
			points[v][axis], remoteness[v] = float64(near[v]-far[v]), min(near[v], far[v])
		}
	}
	return points
}

func farthest(hops []int32) int32 { return int32(slices.Index(hops, slices.Max(hops))) }

// hops returns the number of links from one vertex to each.
func (g *Graph) hops(from int32) []int32 {
	hops, queue := make([]int32, g.Len()), append(make([]int32, 0, g.Len()), from)
	for i := 0; i < len(queue); i++ {
		for _, u := range g.neighbors(queue[i]) {
			if hops[u] == 0 && u != from {
				hops[u], queue = hops[queue[i]]+1, append(queue, u)
			}
		}
	}
	return hops
}
