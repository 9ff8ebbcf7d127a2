package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/islands"
	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// The cost of a plan is in variances: the unit is the squared error of a typical
// segment about the mean of its partition.
const (
	// cutWeight is the price of all adjacent pairs of segments lying in different partitions, for each measured
	// segment, if the partitions explain nothing. It falls with what they leave unexplained, so
	// borders are shortened where their length buys least. At 0.1, those of melbourne-2013 are 9% longer.
	cutWeight = 0.4
)

// maxDetached is the most blocks that a search detaches at once. It bounds the time of
// a search on a large network. Half or double moves explained variance by at most
// 0.5%.
const maxDetached = 160

// maxBridgingParts is how many parts may build bridges in a search, each of which
// reads the whole block graph. It matters only when k is larger. With k = 10, a limit
// of 8 costs about 1% of the explained variance on the small sets.
const maxBridgingParts = 16

// solver looks for the plan of least cost. It keeps its memory between uses.
type solver struct {
	g          *Graph
	k          int
	errorPrice float64 // of one unit of squared error
	weight     float64 // of the mainland, by ward.Weight
	cutPrice   float64
	shape      shapePrices
	past       past
	mainland   []bool // by component

	pieces   ward.Graph
	byPiece  []int32
	counter  ward.BorderCounter
	overlaps []overlap
	misfits  minheap.Heap
	shrinker ward.Shrinker
	flood    *flood.Search[int32]
	mover    mover
	bridger  bridger
}

// fromPrevious returns the plan that is closest to the last tick's partitions, given
// this tick's blocks.
func (s *solver) fromPrevious(g *Graph, k int, scale ward.Scale, p past) *plan {
	s.prepare(g, k, scale, p)
	pl := s.regroup(p.previous)
	if len(pl.tallies) < s.k { // a partition has lost all its blocks
		pl = s.regroup(s.detachWorst(pl, len(g.ids)))
	}
	return pl
}

// search tries larger changes than refine does, and keeps in best those that lower the
// cost. It detaches the few blocks that fit worst and merges back to k parts, then
// does so with many, and then builds bridges. It returns the fall in cost per measured
// segment.
func (s *solver) search(best *plan) (gain float64) {
	before := s.cost(best)
	least := before
	for _, count := range []int{2 * s.k, min(len(s.g.ids)/4, maxDetached)} {
		least = s.tryDetaching(best, count, least)
	}
	s.mover.gained = 0
	s.buildBridges(best, best.mostCongested(maxBridgingParts))
	least -= s.mover.gained
	if s.compact() {
		s.tryDissolving(best, int(s.g.ids[s.g.len()-1])) // the newest block's id changes from tick to tick
		s.tryDividing(best)
		least = s.cost(best)
	}
	return (before - least) / s.weight
}

// searchBriefly is like search, but only detaches a few blocks. Where levels are so noisy that churn is
// dear, that finds all but 2% of the explained variance, in a third of the time.
func (s *solver) searchBriefly(best *plan) (gain float64) {
	before := s.cost(best)
	return (before - s.tryDetaching(best, s.k, before)) / s.weight
}

// tryDetaching detaches the blocks that fit worst and merges back to k parts. It keeps that in
// best if it costs less than least, and returns the cost of best.
func (s *solver) tryDetaching(best *plan, count int, least float64) float64 {
	labels := s.detachWorst(best, count)
	pl := s.regroup(labels)
	s.refineAround(pl, labels)
	if cost := s.cost(pl); cost < least && len(pl.tallies) == s.k {
		*best, least = *pl, cost
	}
	return least
}

// searchRepeatedly searches until that no longer lowers the cost by much. It is for
// the first tick, which has no partitions to start from.
func (s *solver) searchRepeatedly(best *plan) {
	// At 1, explained variance is within 0.3% of this; at 6, no figure changes.
	const firstTickSearches = 3
	for range firstTickSearches {
		gain := s.search(best)
		if gain < worthwhileGain {
			break
		}
	}
}

func (s *solver) prepare(g *Graph, k int, scale ward.Scale, p past) {
	components := make([]islands.Component, slices.Max(g.component)+1)
	for v, t := range g.tallies {
		c := &components[g.component[v]]
		c.Tally, c.MaxParts, c.WasMainland = c.Tally.Plus(t), c.MaxParts+1, c.WasMainland || p.previous[v] != none
	}
	s.g, s.errorPrice, s.past, s.mainland = g, 1/float64(scale), p, islands.Mainland(components, k)
	if s.flood == nil {
		s.flood = flood.New(func(v int32) []int32 { return s.g.adjacent(v) })
	}
	var all road.Tally
	blocks := 0
	for i, c := range components {
		if s.mainland[i] {
			all, blocks = all.Plus(c.Tally), blocks+c.MaxParts
		}
	}
	s.k, s.weight = min(k, blocks), ward.Weight(all)
	if s.compact() {
		s.priceShape(all)
		return
	}
	// By the measured segments: where those are few, borders run mostly through unknown
	// ones, and at full price would outweigh the readings.
	s.cutPrice = cutWeight * max(0, g.residual(p)) / max(g.variance, 1) * s.weight / float64(max(g.allPairs, 1))
}

// cost returns a plan's squared error, churn and cut, up to a constant.
func (s *solver) cost(pl *plan) float64 {
	var explained, churn float64
	var cut int64
	for _, t := range pl.tallies {
		explained += float64(t.Sum) * float64(t.Sum) / float64(max(t.Known, 1))
	}
	for v, part := range pl.part {
		if part == none {
			continue
		}
		churn += s.churn(pl, int32(v), part)
		next, pairs := s.g.borders(int32(v))
		for i, u := range next {
			cut += int64(pairs[i] & ((part - pl.part[u]) >> 31)) // if the other part is the greater
		}
	}
	cost := churn + s.cutPrice*float64(cut) - explained*s.errorPrice
	if s.compact() {
		cost += s.shapeCost(pl)
	}
	return cost
}

// churn returns the price of the segments that change partition if v is in part.
func (s *solver) churn(pl *plan, v, part int32) float64 {
	if pl.continues[part] == s.past.previous[v] {
		return 0
	}
	return s.past.price * s.past.voteLead[v]
}

// detachWorst returns the part of each vertex, but none for the count blocks that fit
// their parts worst.
func (s *solver) detachWorst(pl *plan, count int) []int32 {
	count = max(count, 1)
	worst := s.misfits[:0] // the best of them comes first
	for v, part := range pl.part {
		if part == none {
			continue
		}
		t := s.g.tallies[v]
		if misfit := ward.Cost(t, pl.tallies[part].Minus(t)); len(worst) < count || misfit > worst[0].Key {
			worst.Push(misfit, int32(v))
		}
		if len(worst) > count {
			worst.Pop()
		}
	}
	labels := slices.Clone(pl.part)
	for _, m := range worst {
		labels[m.ID] = none
	}
	s.misfits = worst
	return labels
}
