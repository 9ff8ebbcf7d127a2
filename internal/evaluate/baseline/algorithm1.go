package baseline

import (
	"math"
	"slices"

	"github.com/tailback/tailback/cycles"
	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

// Algorithm1 is the paper's Algorithm 1 with nothing added: unstable boundary
// segments move to the block that their cycles vote for. No block is split or
// merged, and none is kept connected.
//
// Where the paper is silent, it starts from the tracker's first blocks, bounds
// cycles by half the standard deviation of the levels, and looks at a segment
// once a tick, so that a tick ends.
type Algorithm1 struct {
	roads     *road.Graph
	options   physical.Options
	cycles    *cycles.Index
	blocks    []road.Block
	stability []float32
	queued    []bool
	unstable  minheap.Heap
	byBlock   []blockStats
	voted     []road.Block
}

type blockStats struct {
	tally     road.Tally
	low, high road.Level
	votes     float64
}

// NewAlgorithm1 returns an Algorithm 1 that has seen no tick.
func NewAlgorithm1(g *road.Graph, o physical.Options) *Algorithm1 {
	return &Algorithm1{
		roads: g, options: o, cycles: cycles.New(g, o.CycleLength),
		stability: slices.Repeat([]float32{1}, g.Len()), queued: make([]bool, g.Len()),
	}
}

// Step returns the block of every segment at a new tick, valid until the next.
func (p *Algorithm1) Step(levels road.Levels) []road.Block {
	if p.blocks == nil {
		p.blocks = physical.New(p.roads, p.options).Step(levels)
		p.byBlock = make([]blockStats, slices.Max(p.blocks)+1)
		return p.blocks
	}
	bound := road.Level(p.measure(levels) / 2)
	clear(p.queued)
	for s := range road.Segment(len(levels)) {
		p.enqueue(s, levels)
	}
	for len(p.unstable) > 0 {
		s := road.Segment(p.unstable.Pop().ID)
		if !p.onBoundary(s) {
			p.queued[s] = false
		} else if to := p.mostSuitable(s, levels, bound); to != p.blocks[s] {
			p.blocks[s] = to
			for _, u := range p.roads.Adjacent(s) {
				p.enqueue(u, levels)
			}
		}
	}
	return p.blocks
}

// Partitions divides the last tick's block graph by α-Cut, with labels as from
// AlphaCut. A block that has come apart is still one vertex, so a partition may be
// in pieces too.
func (p *Algorithm1) Partitions(levels road.Levels, k int) []int32 {
	onMainland := mainland(p.roads, levels, func(s road.Segment) int32 { return int32(p.blocks[s]) }, k)
	vertex := slices.Repeat([]int32{onIsland}, len(p.blocks))
	for s, b := range p.blocks {
		if onMainland[p.roads.Component(road.Segment(s))] {
			vertex[s] = int32(b)
		}
	}
	graph := contract(p.roads, levels, renumber(vertex))
	return graph.spread(graph.divide(alphaMatrix, k, k))
}

// measure updates every stability by Equations 1 and 2, and returns the standard
// deviation of the levels.
func (p *Algorithm1) measure(levels road.Levels) float64 {
	for b := range p.byBlock {
		p.byBlock[b] = blockStats{low: road.MaxLevel}
	}
	var all road.Tally
	for s, level := range levels {
		if b := &p.byBlock[p.blocks[s]]; level.Known() {
			all.Add(level)
			b.tally.Add(level)
			b.low, b.high = min(b.low, level), max(b.high, level)
		}
	}
	known := float64(max(all.Known, 1))
	overall, squares := float64(all.Sum)/known, 0.0
	for s, level := range levels {
		if !level.Known() {
			continue
		}
		x, closeness := float64(level), 1.0
		if b := &p.byBlock[p.blocks[s]]; b.low < b.high {
			mean := float64(b.tally.Sum) / float64(b.tally.Known)
			closeness -= math.Abs(x-mean) / max(mean-float64(b.low), float64(b.high)-mean)
		}
		p.stability[s] = (p.stability[s] + float32(closeness)) / 2
		squares += (x - overall) * (x - overall)
	}
	return math.Sqrt(squares / known)
}

func (p *Algorithm1) enqueue(s road.Segment, levels road.Levels) {
	if own := float64(p.stability[s]); own <= p.options.Stability && !p.queued[s] && levels[s].Known() && p.onBoundary(s) {
		p.queued[s] = true
		p.unstable.Push(own, int32(s))
	}
}

func (p *Algorithm1) onBoundary(s road.Segment) bool {
	return slices.ContainsFunc(p.roads.Adjacent(s), func(u road.Segment) bool { return p.blocks[u] != p.blocks[s] })
}

// mostSuitable is Equation 3. A tie leaves s where it is.
func (p *Algorithm1) mostSuitable(s road.Segment, levels road.Levels, bound road.Level) road.Block {
	const tie = 1e-9 // thirds do not add up exactly
	p.voted = p.voted[:0]
	p.cycles.Vote(s, levels, bound, func(voter road.Segment, weight float64) {
		p.byBlock[p.blocks[voter]].votes += weight
		p.voted = append(p.voted, p.blocks[voter])
	})
	best := p.blocks[s]
	for _, b := range p.voted {
		if p.byBlock[b].votes > p.byBlock[best].votes+tie {
			best = b
		}
	}
	for _, b := range p.voted {
		p.byBlock[b].votes = 0
	}
	return best
}
