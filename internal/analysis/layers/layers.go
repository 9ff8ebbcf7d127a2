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
	MinSize          float64 // of a compact partition, as a share of the measured segments
}

// NewOptions takes the tracker's settings of the same names. If blocks is 0, it
// lets their number suit the network, k and the levels.
func NewOptions(g *road.Graph, k, blocks, cycleLength int, stability float64) Options {
	o := Options{Options: physical.Options{Blocks: blocks, CycleLength: cycleLength, Stability: stability}, K: k}
	if blocks == 0 {
		o.Blocks, o.MaxBlocks = max(physical.DefaultBlocks(g.Len()), 2*k), physical.DefaultMaxBlocks(g.Len())
	}
	return o
}

// MostBlocks returns the most that the budget can be.
func (o Options) MostBlocks() int { return max(o.Blocks, o.MaxBlocks) }

// Compact returns the options for compact partitions. If minSize is 0, it is DefaultMinSize.
func (o Options) Compact(net *road.Network, g *road.Graph, minSize float64) Options {
	o.Blocks = o.MostBlocks() // districts are cut more finely than the levels alone would need
	o.Positions, o.MinSize = road.Positions(net, g), cmp.Or(minSize, DefaultMinSize(o.K))
	return o
}

// DefaultMinSize is 2%, or less if k is so large that few partitions could be larger than that.
func DefaultMinSize(k int) float64 { return min(0.02, 0.5/float64(k)) }

// Pair is the two layers, with the last tick's partitions steering the blocks.
type Pair struct {
	Physical *physical.Layer
	Logical  *logical.Layer
	k        int
}

// New returns layers that have seen no tick.
func New(g *road.Graph, o Options) Pair {
	partitions := logical.New(g, o.K)
	if o.Positions != nil {
		partitions = logical.NewCompact(g, o.K, o.Positions, o.MinSize)
	}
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
	ids, borders := p.Physical.Borders()
	return blocks, p.Logical.StepWithBorders(levels, blocks, ids, borders)
}

// Divide returns blocks and partitions for one tick, with no regard to any other. Their ids mean
// nothing at other ticks. There are fewer than o.K partitions only if there are fewer blocks.
func Divide(g *road.Graph, levels road.Levels, o Options) ([]road.Block, logical.Assignment) {
	return New(g, o).Step(levels)
}
