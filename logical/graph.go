package logical

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Graph is the block graph of one tick: blocks are its vertices, and two are
// neighbours when they hold adjacent segments. It never changes, so it is safe to
// share.
type Graph struct {
	// One entry per vertex, in rising order of block id.
	ids       []road.Block
	tallies   []road.Tally
	positions []road.Position // nil unless partitions are kept compact
	component []int32         // of the road graph

	// The borders of vertex v are at start[v] up to start[v+1], in rising order.
	start []int32
	next  []int32 // the vertex across the border
	pairs []int32 // adjacent pairs of segments across it

	allPairs int     // of adjacent segments in the road graph
	variance float64 // of the known levels of all segments
}

// NewGraph builds the block graph from the level and the block of every
// segment. Each block must be connected.
func NewGraph(g *road.Graph, levels road.Levels, blocks []road.Block) *Graph {
	gb := newGraphBuilder(g, nil, blocks)
	ids, borders := gb.ownBorders()
	return gb.graph(levels, ids, borders)
}

// Blocks lists the blocks in rising order. The caller must not write to the list.
func (g *Graph) Blocks() []road.Block { return g.ids }

// Neighbors lists the neighbours of a block in rising order.
func (g *Graph) Neighbors(b road.Block) []road.Block {
	v, ok := slices.BinarySearch(g.ids, b)
	if !ok {
		return nil
	}
	var neighbors []road.Block
	for _, u := range g.adjacent(int32(v)) {
		neighbors = append(neighbors, g.ids[u])
	}
	return neighbors
}

func (g *Graph) len() int32 { return int32(len(g.ids)) }

func (g *Graph) adjacent(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

func (g *Graph) borders(v int32) (next, pairs []int32) {
	return g.adjacent(v), g.pairs[g.start[v]:g.start[v+1]]
}
