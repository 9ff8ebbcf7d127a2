// Package layers is the part of package tracker that connects the physical layer
// to the logical one. It stands apart so that evaluations and benchmarks can time
// those two alone, and switch parts of them off, without a public way to do so.
package layers

import (
	"cmp"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

// Options are the settings of both layers.
type Options struct {
	physical.Options // New sets Region
	K                int
}

// NewOptions takes the tracker's settings of the same names. If blocks is 0, it
// chooses a number that suits the network and k.
func NewOptions(g *road.Graph, k, blocks, cycleLength int, stability float64) Options {
	blocks = cmp.Or(blocks, max(physical.DefaultBlocks(g.Len()), 2*k))
	return Options{physical.Options{Blocks: blocks, CycleLength: cycleLength, Stability: stability}, k}
}

// Pair is the two layers, with the last tick's partitions steering the blocks.
type Pair struct {
	Physical *physical.Layer
	Logical  *logical.Layer
	k        int
}

// New returns layers that have seen no tick.
func New(g *road.Graph, o Options) Pair {
	partitions := logical.New(g, o.K)
	o.Region = func(b road.Block) uint32 { return uint32(partitions.Of(b)) }
	return Pair{physical.New(g, o.Options), partitions, o.K}
}

// CarryOver gives new layers the blocks and partitions that old has on another road graph.
// previous holds each segment's match in that graph, or netdiff.None. levels are those of
// the last tick, on the new graph.
func (p Pair) CarryOver(old Pair, previous []road.Segment, levels road.Levels) {
	p.Logical.CarryOver(old.Logical, previous, levels, p.Physical.CarryOver(old.Physical, previous, p.k))
}

// Step returns the block of every segment at a new tick, and the partition of
// every block.
func (p Pair) Step(levels road.Levels) ([]road.Block, logical.Assignment) {
	blocks := p.Physical.Step(levels)
	return blocks, p.Logical.Step(levels, blocks)
}
