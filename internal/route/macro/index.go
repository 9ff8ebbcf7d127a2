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

	"github.com/tailback/tailback/internal/cells"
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
