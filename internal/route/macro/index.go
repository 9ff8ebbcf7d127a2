// Package macro approximates the shortest paths between all pairs of nodes by
// hierarchical decomposition.
//
// Nodes are gathered into macronodes, and those into larger ones. Each macronode
// is a small network of its own, solved apart from the others and in parallel.
// A way between two nodes follows the network of macronodes, and crosses each by
// that one's table. It is a real path, but need not be the shortest.
//
// An Index is prepared once. An Engine gives it costs and answers queries.
package macro

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/graph/strong"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// largestCell limits the finest cells by default. Their tables take up to 8 bytes
// times this for each node. This value keeps that to 2 kB; no benchmark compares
// other values.
const largestCell = 256

// Options say how to decompose a network. The zero value suits any.
type Options struct {
	// Levels counts the levels of networks, that of the nodes included. Below 2,
	// it is the fewest that keep the finest cells within 256 nodes.
	Levels int
	// Cells, if it has a level, is used in place of Levels and inertial flow.
	Cells cells.Hierarchy
	// Plain chooses among macronodes as the published method does: by the
	// segments between them alone, as if it cost nothing to cross one.
	Plain bool
}

// Index is the part that does not depend on costs. It never changes.
type Index struct {
	net   *road.Network
	cells cells.Hierarchy
	plain bool
}

// Prepare cuts a network into cells.
func Prepare(net *road.Network, o Options) *Index {
	x := &Index{net: net, cells: o.Cells, plain: o.Plain}
	if len(x.cells) == 0 {
		sizes := cellSizes(net.NumNodes(), o.Levels)
		x.cells = cells.Bisect(cells.NewGraph(net), sizes[0]).Levels(sizes)
	}
	return x
}

// cellSizes gives every network about the same number of vertices, the levels-th
// root of the nodes, so that none takes much longer to solve than the others.
func cellSizes(nodes, levels int) []int {
	root := func() int { return max(2, int(math.Ceil(math.Pow(float64(nodes), 1/float64(levels))))) }
	if levels < 2 {
		levels = 2
		for root() > largestCell {
			levels++
		}
	}
	sizes := []int{root()}
	for size := root() * root(); len(sizes) < levels-1 && size < nodes; size *= root() {
		sizes = append(sizes, size)
	}
	return sizes
}

// level divides the nodes among networks. The vertices of a network are nodes on
// the first level, and on the others the macronodes of the level below.
type level struct {
	network  []int32 // by node
	vertex   []int32 // by node: the vertex of its network that holds it
	networks []network
}

// network is the inside of one macronode or, on the top level, all there is.
type network struct {
	arcs  [][]road.Segment // by vertex: the open segments to its other vertices
	trees []tree           // by vertex; none on the top level
}

// newLevel makes a network of the nodes with each label, and a vertex of those
// with each label below. Labels run from 0 without gaps.
func (x *Index) newLevel(labels, below []int32, costs []uint32) level {
	l := level{network: labels, vertex: make([]int32, len(labels))}
	if len(labels) > 0 {
		l.networks = make([]network, slices.Max(labels)+1)
	}
	vertices := slices.Repeat([]int32{-1}, len(labels)) // by label below
	for v, label := range labels {
		if n := &l.networks[label]; vertices[below[v]] < 0 {
			vertices[below[v]], n.arcs = int32(len(n.arcs)), append(n.arcs, nil)
		}
		l.vertex[v] = vertices[below[v]]
	}
	for s, from := range x.net.From {
		if to := x.net.To[s]; costs[s] < cch.Infinity && labels[from] == labels[to] && below[from] != below[to] {
			arcs := &l.networks[labels[from]].arcs[l.vertex[from]]
			*arcs = append(*arcs, road.Segment(s))
		}
	}
	return l
}

// macronodes labels the strongly connected pieces of each cell. One-way streets and
// closures can leave a cell with no way from where a path enters to where it must
// leave; such a piece always has one.
func (x *Index) macronodes(cell []int32, costs []uint32) []int32 {
	labels, _ := strong.Components(x.net, func(s road.Segment) bool {
		return costs[s] < cch.Infinity && cell[x.net.From[s]] == cell[x.net.To[s]]
	})
	return labels
}

// singletons gives each node a label of its own.
func singletons(nodes int) []int32 {
	labels := make([]int32, nodes)
	for v := range labels {
		labels[v] = int32(v)
	}
	return labels
}
