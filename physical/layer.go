// Package physical keeps a road graph divided into blocks: small connected sets
// of segments of like level, each with a lasting id.
//
// It follows Anwar et al., "Capturing the Spatiotemporal Evolution in Road
// Traffic Networks". Each tick, unstable segments on the boundaries move to
// better blocks. Moves alone never notice a jam that forms inside a block, so
// mixed blocks are then split, and the most alike neighbours merged to keep the
// number of blocks. Only the first tick clusters the whole road graph.
//
// To track a network, use package tracker, which sets Options.Region and connects
// this layer to package logical.
package physical

import (
	"github.com/tailback/tailback/cycles"
	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// Options are the paper's three parameters, and two more.
type Options struct {
	// Blocks is how many blocks to keep. Each component of the road graph after
	// the first adds one, so that islands do not use them up.
	Blocks int
	// MaxBlocks, if it is greater, lets that number follow the levels: it starts here, and stays
	// as close to Blocks as it can while the blocks fit well.
	MaxBlocks int
	// CycleLength is the length of the longest cycle that votes on a move. Below
	// 3, none does.
	CycleLength int
	// Stability is from 0 to 1. Only segments whose stability is at most this may move.
	Stability float64
	// Unordered does without stability and its heap: every boundary segment may move,
	// in the order of the network. It is there to measure what the heap is worth.
	Unordered bool
	// Region, if set, names the region that a block was in at the last tick, such
	// as its partition. Moves and merges then cross the edge of a region only for
	// a large gain. Without this they take away the single streets that keep a
	// partition connected, and several times as many segments can change partition.
	// Package tracker sets it to logical.Layer.Of; so should anyone who uses both layers.
	Region func(road.Block) uint32
	// Positions, if set, holds those of road.Positions. Blocks are then kept compact, so that
	// compact partitions can be made of them.
	Positions []road.Position
}

// Layer is the physical layer. It is not safe for concurrent use.
//
// Inside it a block is known by its slot, a dense number that is used again once
// the block is gone.
type Layer struct {
	roads   *road.Graph
	options Options
	rules   moveRules

	// What is carried from tick to tick.
	slot          []int32      // by segment
	stability     []stability  // by segment
	levels        road.Levels  // by segment
	id            []road.Block // by slot; 0 if vacant, or new in this tick
	acceptedError []float64    // by slot: its squared error after its last merge, or less if that has since fallen
	lastID        road.Block
	budget        int     // how many blocks are kept now
	peak          float64 // the highest recent variance of the levels
	scale         ward.Scale
	blocks        ward.Graph // by slot; follows from slot and levels

	// Working memory.
	stats       []blockStats // by slot
	region      []uint32     // by slot
	spreadPrice float64      // of ward.Spread, in this tick
	changed     []road.Segment
	borders     ward.Moves    // that the borders of blocks do not show yet
	candidates  []ward.Border // of the blocks around the segment being considered
	unstable    minheap.Heap
	queued      []bool // by segment: it has entered the heap in this tick
	cycles      *cycles.Index
	search      *flood.Search[road.Segment]
	splitter    splitter
	origin      []int32 // by slot: the block that a new piece was split from, else -1
	shrinker    ward.Shrinker
}

// New returns a layer that has seen no tick.
func New(g *road.Graph, o Options) *Layer {
	n := g.Len()
	return &Layer{
		roads: g, options: o, budget: max(o.Blocks, o.MaxBlocks),
		slot: make([]int32, n), stability: make([]stability, n), levels: make(road.Levels, n), queued: make([]bool, n),
		rules:  rulesFor(o),
		cycles: cycles.New(g, o.CycleLength), search: flood.New(g.Adjacent),
	}
}

// Step moves the blocks on to a new tick and returns the block of every segment.
// The caller owns the result. The layer copies levels.
func (l *Layer) Step(levels road.Levels) []road.Block {
	if len(l.id) == 0 {
		l.start(levels)
	} else {
		l.measure(levels)
		l.priceSpread()
		l.findRegions()
		l.moveUnstable()
		l.splitMixed()
		l.mergeAlike()
	}
	ids := l.assignIDs()
	l.followFit()
	return ids
}

// Borders returns the blocks of the last tick in some order, with 0 for a gap, and the borders of
// each, whose To is a position in that order. Both are valid until the next Step, and must not be written to.
func (l *Layer) Borders() ([]road.Block, [][]road.Border) { return l.id, l.blocks.Borders }

// start makes the first blocks, by merging single segments.
func (l *Layer) start(levels road.Levels) {
	n := len(l.slot)
	l.id, l.origin, l.stats, l.blocks = make([]road.Block, n), make([]int32, n), make([]blockStats, n), ward.Singles(l.roads)
	l.acceptedError, l.region = make([]float64, n), make([]uint32, n)
	for s := range l.slot {
		l.slot[s], l.origin[s], l.stability[s] = int32(s), -1, stable
	}
	l.measure(levels)
	l.scale = l.scale.Follow(firstResidual * l.variance())
	l.priceSpread()
	l.mergeAlike()
	l.compact()
}

// firstResidual is the share of the variance that blocks typically leave unexplained.
// It is used in the first tick, when there are no blocks to measure. Half or double
// has no clear effect.
const firstResidual = 1.0 / 8

// findRegions notes the region of each block.
func (l *Layer) findRegions() {
	for b, id := range l.id {
		if id != 0 && l.options.Region != nil {
			l.region[b] = l.options.Region(id)
		}
	}
}

// compact removes the vacant slots, of which start leaves very many.
func (l *Layer) compact() {
	renumbered := make([]int32, len(l.id)) // by old slot: the new one plus 1, or 0
	l.id, l.origin, l.stats, l.blocks, l.shrinker = nil, nil, nil, ward.Graph{}, ward.Shrinker{}
	l.acceptedError, l.region = nil, nil
	for s, old := range l.slot {
		if renumbered[old] == 0 {
			renumbered[old] = l.addSlot() + 1
		}
		l.slot[s] = renumbered[old] - 1
		l.blocks.Tallies[l.slot[s]].Add(l.levels[s])
		known := float64(max(l.levels[s], 0))
		l.stats[l.slot[s]].squares += known * known
	}
	l.blocks.FindBorders(l.roads, l.slot)
}

func (l *Layer) addSlot() int32 {
	l.id, l.origin, l.stats = append(l.id, 0), append(l.origin, -1), append(l.stats, blockStats{})
	l.acceptedError, l.region = append(l.acceptedError, 0), append(l.region, 0)
	return l.blocks.Add()
}

// assignIDs gives the new blocks their ids.
func (l *Layer) assignIDs() []road.Block {
	for b, t := range l.blocks.Tallies {
		l.origin[b] = -1
		if t.Size == 0 {
			l.id[b], l.acceptedError[b], l.stats[b] = 0, 0, blockStats{}
		} else if l.id[b] == 0 {
			l.lastID++
			l.id[b] = l.lastID
		}
	}
	ids := make([]road.Block, len(l.slot))
	for s, b := range l.slot {
		ids[s] = l.id[b]
	}
	return ids
}

// transfer puts a segment in another block.
func (l *Layer) transfer(s road.Segment, to int32) {
	from, level := l.slot[s], l.levels[s]
	l.borders.Move(l.slot, s, to)
	l.blocks.Tallies[from] = l.blocks.Tallies[from].Minus(road.TallyOf(level))
	l.blocks.Tallies[to].Add(level)
	if l.options.Positions != nil {
		at, sums := l.options.Positions[s], l.blocks.Positions
		sums[from], sums[to] = sums[from].Minus(at), sums[to].Plus(at)
	}
	if level.Known() {
		square := float64(level) * float64(level)
		l.stats[from].squares -= square
		l.stats[to].squares += square
	}
}
