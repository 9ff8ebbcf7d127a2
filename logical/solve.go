package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// A plan is weighed in variances: the unit is the squared error of a typical
// segment about the mean of its partition.
const (
	// churnWeight is the usual price of one segment changing its partition.
	churnWeight = 0.06
	// cutWeight is the price of one adjacent pair of segments in two partitions.
	cutWeight = 0.001
)

// widePeel is the most blocks that a search peels off for its wider try. More cost
// time and find nothing better.
const widePeel = 160

// mostBridges is how many parts may build bridges in a search, each of which reads
// the whole block graph.
const mostBridges = 16

// solver looks for the plan of least cost. It keeps its memory between uses.
type solver struct {
	g        *Graph
	k        int
	scale    float64
	bulk     float64 // of the mainland
	cutPrice float64
	past     past
	mainland []bool

	pieces   ward.Graph
	shrinker ward.Shrinker
	flood    *flood.Search[int32]
	mover    mover
	bridger  bridger
}

// carryOn fits the last tick's partitions to this tick's blocks.
func (s *solver) carryOn(g *Graph, k int, scale ward.Scale, p past) *plan {
	s.prepare(g, k, scale, p)
	pl := s.regroup(p.home)
	if len(pl.tallies) < s.k { // a partition has lost all its blocks
		pl = s.regroup(s.peel(pl, len(g.ids)))
	}
	return pl
}

// search tries bolder changes, and keeps those that lower the cost: it peels off a
// few blocks, then many, and then builds bridges. It returns the fall in cost for
// each measured segment.
func (s *solver) search(best *plan) (_ *plan, gain float64) {
	before := s.cost(best)
	least := before
	for _, count := range []int{2 * s.k, min(len(s.g.ids)/4, widePeel)} {
		pl := s.regroup(s.peel(best, count))
		s.refine(pl)
		if cost := s.cost(pl); cost < least && len(pl.tallies) == s.k {
			best, least = pl, cost
		}
	}
	for _, part := range best.worst(mostBridges) {
		s.bridge(best, part)
	}
	s.settle(best)
	return best, (before - s.cost(best)) / s.bulk
}

// exhaust searches until it no longer pays, for a tick that has no past to build on.
func (s *solver) exhaust(best *plan) *plan {
	const rounds = 3
	for range rounds {
		var gain float64
		if best, gain = s.search(best); gain < promisingShare {
			break
		}
	}
	return best
}

func (s *solver) prepare(g *Graph, k int, scale ward.Scale, p past) {
	s.g, s.scale, s.past, s.mainland = g, float64(scale), p, mainland(g, k, p)
	if s.flood == nil {
		s.flood = flood.New(func(v int32) []int32 { return s.g.adjacent(v) })
	}
	var all road.Tally
	blocks := 0
	for v, t := range g.tallies {
		if s.mainland[v] {
			all, blocks = all.Plus(t), blocks+1
		}
	}
	s.k, s.bulk = min(k, blocks), ward.Bulk(all)
	// Where few segments are measured, borders run mostly through unknown ones,
	// and at full price would outweigh the readings.
	s.cutPrice = cutWeight * s.bulk / float64(all.Size)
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
	if pl.heirOf[part] == s.past.home[v] {
		return 0
	}
	return s.past.price * s.past.stake[v]
}

// peel returns the labels of a plan, less the blocks that fit their parts worst.
func (s *solver) peel(pl *plan, count int) []int32 {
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
