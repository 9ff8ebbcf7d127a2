package logical

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// NewCompact is like New, but its partitions are districts: they have short borders, and each
// holds at least minSize of the measured segments, as far as the blocks allow. positions are
// those of road.Positions, and must be given to physical.Options too.
func NewCompact(g *road.Graph, k int, positions []road.Position, minSize float64) *Layer {
	l := New(g, k)
	l.positions, l.solver.shape.minSize = positions, minSize
	return l
}

// The cost of a compact plan is in variances of the levels over the whole network.
const (
	// spreadWeight is the price of a segment's squared distance from the centre of its partition, in
	// variances of all positions, when k is 10. At 1.75, explained variance is up to 6% lower, and the
	// spread up to 7%.
	spreadWeight = 1.25
	// compactCutWeight is cutWeight for compact partitions. On melbourne-2013, at 0.8 borders are 10%
	// longer, and explained variance is 5% higher.
	compactCutWeight = 0.9
	// newIDWeight is the price of a partition with a new id, for each measured segment of the network, and
	// leastNewIDPrice its least. At a fifth, ids last half as long. At double, they last half as long again,
	// and melbourne-2013 explains 5% less.
	newIDWeight     = 0.01
	leastNewIDPrice = 4
	// shortfallWeight is the price of each measured segment that a partition lacks. Nothing else outweighs it.
	shortfallWeight = 1e6
)

// shapePrices are those that only compact plans have.
type shapePrices struct {
	minSize float64 // as a share
	least   int32   // the measured segments that a part must have
	spread  float64 // of ward.Spread
	newID   float64
}

func (s *solver) compact() bool { return s.g.positions != nil }

// priceShape sets the prices for a mainland with this tally.
func (s *solver) priceShape(all road.Tally) {
	s.cutPrice = compactCutWeight * s.weight / float64(max(s.g.allPairs, 1))
	s.shape.spread = spreadWeight * float64(s.k) / 10 * s.weight / float64(all.Size) // as the spread within partitions falls with k
	var measured int32                                                               // islands included
	for _, t := range s.g.tallies {
		measured += t.Known
	}
	s.shape.least = min(int32(math.Ceil(s.shape.minSize*float64(measured))), all.Known/int32(s.k))
	s.shape.newID = max(newIDWeight*s.weight, leastNewIDPrice)
}

func (s *solver) tooSmall(t road.Tally) bool { return t.Known < s.shape.least }

func (s *solver) shortfall(t road.Tally) float64 {
	return shortfallWeight * float64(max(0, s.shape.least-t.Known))
}

// shapeCost returns what a plan's shape adds to its cost, up to a constant.
func (s *solver) shapeCost(pl *plan) (cost float64) {
	for part, t := range pl.tallies {
		x, y := float64(pl.positions[part].X)/road.PositionUnit, float64(pl.positions[part].Y)/road.PositionUnit
		cost += s.shortfall(t) - s.shape.spread*(x*x+y*y)/float64(t.Size)
		if pl.continues[part] == none {
			cost += s.shape.newID
		}
	}
	return cost
}

// shapeCostOfJoining returns what the shape adds to the cost of v joining a set of blocks.
func (s *solver) shapeCostOfJoining(v int32, set road.Tally, at road.Position) float64 {
	t := s.g.tallies[v]
	return s.shape.spread*ward.Spread(s.g.positions[v], t.Size, at, set.Size) + s.shortfall(set.Plus(t)) - s.shortfall(set)
}

// shapePrice returns what the shape adds to the price of merging two pieces. Those that are too small merge first.
func (p *mergePolicy) shapePrice(a, b int32) float64 {
	x, y := p.pieces.Tallies[a], p.pieces.Tallies[b]
	price := p.shape.spread * ward.Spread(p.pieces.Positions[a], x.Size, p.pieces.Positions[b], y.Size)
	if p.tooSmall(x) || p.tooSmall(y) {
		price -= shortfallWeight * p.weight
	}
	return price
}

// enlargeSmall makes the parts that are too small take blocks from their neighbours, or else replaces them.
func (s *solver) enlargeSmall(pl *plan) {
	for range s.k {
		if !slices.ContainsFunc(pl.tallies, s.tooSmall) {
			return
		}
		s.refine(pl)
		if slices.ContainsFunc(pl.tallies, s.tooSmall) && !s.tryDividing(pl) {
			return
		}
	}
}
