package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/islands"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// The cost of a plan is in variances: the unit is the squared error of a typical
// segment about the mean of its partition.
const (
	// churnWeight is the usual price of one segment changing its partition. On the small
	// sets, half gives 1% more explained variance for 24% more churn, and double gives 5%
	// less for 37% less.
	churnWeight = 0.06
	// cutWeight is the price of one adjacent pair of segments in two partitions. It does
	// little more than break ties: half or double has no clear effect.
	cutWeight = 0.001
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
	g        *Graph
	k        int
	scale    float64
	weight   float64 // of the mainland, by ward.Weight
	cutPrice float64
	past     past
	mainland []bool // by component

	pieces   ward.Graph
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
		pl := s.regroup(s.detachWorst(best, count))
		s.refine(pl)
		if cost := s.cost(pl); cost < least && len(pl.tallies) == s.k {
			*best, least = *pl, cost
		}
	}
	for _, part := range best.mostCongested(maxBridgingParts) {
		s.bridge(best, part)
	}
	s.moveQueued(best)
	return (before - s.cost(best)) / s.weight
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
	s.g, s.scale, s.past, s.mainland = g, float64(scale), p, islands.Mainland(components, k)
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
	// Where few segments are measured, borders run mostly through unknown ones,
	// and at full price would outweigh the readings.
	s.cutPrice = cutWeight * s.weight / float64(all.Size)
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
			if pl.part[u] > part {
				cut += int64(pairs[i])
			}
		}
	}
	return churn + s.cutPrice*float64(cut) - explained/s.scale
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
	type misfit struct {
		v    int32
		gain float64
	}
	var misfits []misfit
	for v, part := range pl.part {
		if t := s.g.tallies[v]; part != none {
			misfits = append(misfits, misfit{int32(v), ward.Cost(t, pl.tallies[part].Minus(t))})
		}
	}
	slices.SortFunc(misfits, func(a, b misfit) int { return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.v, b.v)) })
	labels := slices.Clone(pl.part)
	for _, m := range misfits[:min(count, len(misfits))] {
		labels[m.v] = none
	}
	return labels
}
