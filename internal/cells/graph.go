package cells

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// Graph is a network's nodes and the links between them, or a part of those. Two
// nodes have one link if any segment or passage joins them, in either direction.
// Loops are left out. It never changes, so it is safe to share.
type Graph struct {
	nodes  []int32     // the road.Node that each vertex is
	points []orb.Point // by vertex, with x and y to the same scale
	start  []int32     // the arcs of vertex v are start[v] up to start[v+1]
	to     []int32     // by arc, rising for each vertex; a link is an arc each way
}

// NewGraph returns the graph of a whole network. Its vertices are the nodes.
func NewGraph(net *road.Network) *Graph {
	n := net.NumNodes()
	g := &Graph{nodes: upTo(n), points: flatten(net), start: make([]int32, n+2)}
	eachArc(net, func(from, _ road.Node) { g.start[from+2]++ })
	for v := 2; v < len(g.start); v++ {
		g.start[v] += g.start[v-1]
	}
	g.to = make([]int32, g.start[n+1])
	eachArc(net, func(from, to road.Node) {
		g.to[g.start[from+1]] = int32(to)
		g.start[from+1]++
	})
	var kept int32
	for v := range int32(n) {
		row := g.neighbors(v)
		slices.Sort(row)
		g.start[v] = kept
		kept += int32(copy(g.to[kept:], slices.Compact(row)))
	}
	g.start[n] = kept
	g.start, g.to = g.start[:n+1], slices.Clone(g.to[:kept])
	return g
}

func eachArc(net *road.Network, visit func(from, to road.Node)) {
	both := func(a, b road.Node) {
		if a != b {
			visit(a, b)
			visit(b, a)
		}
	}
	for s, from := range net.From {
		both(from, net.To[s])
	}
	for _, p := range net.Passages {
		both(net.To[p[0]], net.From[p[1]])
	}
}

// flatten shrinks longitudes to the scale of latitudes.
func flatten(net *road.Network) []orb.Point {
	first := slices.IndexFunc(net.Points, road.Placed)
	if net.Space != road.Degrees || first < 0 {
		return net.Points
	}
	points, shrink := slices.Clone(net.Points), math.Cos(net.Points[first].Lat()*math.Pi/180)
	for v := range points {
		points[v][0] *= shrink
	}
	return points
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

func (g *Graph) neighbors(v int32) []int32 { return g.to[g.start[v]:g.start[v+1]] }

// pieces labels the connected pieces of each side, and returns their sizes.
// Vertices on the side called dropped get -1. With no sides, all are on one.
func (g *Graph) pieces(sides []side) (piece, sizes []int32) {
	if sides == nil {
		sides = make([]side, g.Len())
	}
	return connectedPieces(g.start, g.to, sides, dropped)
}

// connectedPieces numbers the connected pieces of vertices with one label, in order of
// their first vertex. Start and to are as in Graph. A vertex labelled skip is in piece -1.
func connectedPieces[L side | int32](start, to []int32, labels []L, skip L) (piece, sizes []int32) {
	piece = slices.Repeat([]int32{-1}, len(labels))
	queue := make([]int32, 0, len(labels))
	for first := range int32(len(labels)) {
		if piece[first] >= 0 || labels[first] == skip {
			continue
		}
		queue, piece[first] = append(queue[:0], first), int32(len(sizes))
		for i := 0; i < len(queue); i++ {
			for _, u := range to[start[queue[i]]:start[queue[i]+1]] {
				if piece[u] < 0 && labels[u] == labels[first] {
					queue, piece[u] = append(queue, u), piece[first]
				}
			}
		}
		sizes = append(sizes, int32(len(queue)))
	}
	return piece, sizes
}

// split returns the connected pieces of each side as graphs, in the order of
// their first vertices.
func (g *Graph) split(sides []side) []*Graph {
	piece, sizes := g.pieces(sides)
	arcs, vertex := make([]int32, len(sizes)), make([]int32, g.Len())
	parts := make([]*Graph, len(sizes))
	for p, n := range sizes {
		parts[p] = &Graph{nodes: make([]int32, 0, n), points: make([]orb.Point, 0, n), start: make([]int32, 1, n+1)}
	}
	for v, p := range piece {
		if p >= 0 {
			part := parts[p]
			vertex[v], arcs[p] = int32(part.Len()), arcs[p]+g.start[v+1]-g.start[v]
			part.nodes, part.points = append(part.nodes, g.nodes[v]), append(part.points, g.points[v])
		}
	}
	for p, part := range parts {
		part.to = make([]int32, 0, arcs[p])
	}
	for v, p := range piece {
		if p < 0 {
			continue
		}
		part := parts[p]
		for _, u := range g.neighbors(int32(v)) {
			if piece[u] == p {
				part.to = append(part.to, vertex[u])
			}
		}
		part.start = append(part.start, int32(len(part.to)))
	}
	return parts
}

// twins returns for each arc the one that runs the other way.
func (g *Graph) twins() []int32 {
	twin, next := make([]int32, len(g.to)), slices.Clone(g.start)
	for arc, u := range g.to { // arcs come in order of their tails, as u lists its neighbours
		twin[arc] = next[u]
		next[u]++
	}
	return twin
}
