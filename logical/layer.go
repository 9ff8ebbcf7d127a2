// Package logical joins blocks into k connected partitions of like level.
//
// It works on the block graph, which is far smaller than the road graph. A Layer
// follows one k through time and gives its partitions lasting ids;
// Graph.Partition answers for any other k at any one tick.
package logical

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// Layer is the logical layer. It is not safe for concurrent use.
type Layer struct {
	roads *road.Graph
	k     int

	// What is carried from tick to tick.
	survey *survey // nil before the first tick
	last   Assignment
	means  road.Levels // of the blocks in last
	lastID Partition
	scale  ward.Scale
	churn  float64 // the share of segments that changed partition in a tick, of late
	unrest float64 // how far the levels have drifted since the last search

	// Working memory.
	shifts []shift
	solver solver
}

// New returns a layer that has seen no tick and will keep k partitions, or one
// for each block if there are fewer. k must be at least 1.
func New(g *road.Graph, k int) *Layer { return &Layer{roads: g, k: k} }

// Step moves the partitions on to a new tick, given the level and the block of
// every segment. Each block must be connected. Nobody may write to the result.
func (l *Layer) Step(levels road.Levels, blocks []road.Block) Assignment {
	if l.survey == nil {
		l.survey = newSurvey(l.roads, blocks)
	}
	l.shifts = l.survey.follow(blocks, l.shifts[:0])
	g := l.survey.graph(levels)
	past := l.recall(g, levels)
	l.scale = l.scale.Follow(g.residual(past))
	past.price = churnPrice(l.churn)
	drift := l.drift(g, past)
	l.unrest += drift

	best := l.solver.carryOn(g, l.k, l.scale, past)
	if drift >= stillShare || l.unrest >= unrestShare || len(past.ids) == 0 {
		l.solver.refine(best)
	}
	switch {
	case len(past.ids) == 0:
		// The scale was that of all the variance, and is far too high to keep.
		best, l.scale = l.solver.exhaust(best), 0
	case l.unrest >= unrestShare:
		var gain float64
		if best, gain = l.solver.search(best); gain < promisingShare {
			l.unrest = -restShare
		}
	}
	l.churn += churnMemory * (best.churn(g, past) - l.churn)
	l.last, l.lastID = best.name(g, past.ids, l.lastID)
	return l.last
}

// Of returns the partition that a block had at the last tick.
func (l *Layer) Of(b road.Block) Partition { return l.last.Of(b) }

const (
	// unrestShare is the drift, as a share of the unexplained variance, after which
	// it pays to search for better partitions. Until then they only follow along.
	unrestShare = 0.02
	// stillShare is the drift of one tick below which they do not even do that.
	stillShare = unrestShare / 2
	// restShare is the drift that must pass, beyond that, after a search that did not pay.
	restShare = 0.05
	// promisingShare is the gain after which another search is likely to pay too.
	promisingShare = 0.001
)

// drift returns how far the means of the blocks have moved in this tick, as a
// share of the unexplained variance. A new block has moved from the mean of its
// home.
func (l *Layer) drift(g *Graph, p past) float64 {
	var squares, known float64
	homes, means := p.tallies(g), make(road.Levels, len(g.ids))
	for v, t := range g.tallies {
		before := homes[p.home[v]+1].Mean()
		if i := p.was[v]; i != none && l.means[i].Known() {
			before = l.means[i]
		}
		means[v] = t.Mean()
		moved := float64(means[v] - before)
		squares, known = squares+float64(t.Known)*moved*moved, known+float64(t.Known)
	}
	l.means = means
	return squares / float64(l.scale) / max(known, 1)
}

// Partition divides the blocks into k connected partitions, with no regard to
// any earlier tick. Their ids run from 1 to k and mean nothing at other ticks.
func (g *Graph) Partition(k int) (Assignment, error) {
	if k < 1 || k > len(g.ids) {
		return Assignment{}, fmt.Errorf("cannot make %d partitions of %d blocks; choose k from 1 to %[2]d", k, len(g.ids))
	}
	var s solver
	best := s.carryOn(g, k, ward.Scale(0).Follow(g.variance), noPast(g))
	s.refine(best)
	best, _ = s.search(best)
	a, _ := best.name(g, nil, 0)
	return a, nil
}

// past says where the blocks of this tick were in the last.
type past struct {
	ids   []Partition // the last tick's, in rising order
	was   []int32     // by vertex: its place among the last tick's blocks, or none
	home  []int32     // by vertex: the place in ids of the one that held most of it, or none
	stake []float64   // by vertex: the measured segments by which that one led
	price float64     // of one segment leaving its home
}

const none = -1

func noPast(g *Graph) past {
	return past{home: slices.Repeat([]int32{none}, len(g.ids)), stake: make([]float64, len(g.ids))}
}

// recall finds each block's home by a majority vote of its segments, in which
// one for another partition cancels one for the leader.
func (l *Layer) recall(g *Graph, levels road.Levels) past {
	p := noPast(g)
	p.ids = slices.Compact(slices.Sorted(slices.Values(l.last.Partitions)))
	p.ids = slices.DeleteFunc(p.ids, func(id Partition) bool { return id == Island })
	vote := func(v int32, from Partition, weight float64) {
		home, ok := slices.BinarySearch(p.ids, from)
		switch {
		case !ok:
		case int32(home) == p.home[v]:
			p.stake[v] += weight
		case weight > p.stake[v]:
			p.home[v], p.stake[v] = int32(home), weight-p.stake[v]
		default:
			p.stake[v] -= weight
		}
	}
	stayed := slices.Clone(g.tallies)
	for _, sh := range l.shifts {
		v, one := l.survey.vertex[l.survey.slot[sh.segment]], road.TallyOf(levels[sh.segment])
		stayed[v] = stayed[v].Minus(one)
		vote(v, l.last.Of(sh.from), ward.Bulk(one))
	}
	p.was = placesAmong(g.ids, l.last.Blocks)
	for v, i := range p.was {
		if i != none {
			vote(int32(v), l.last.Partitions[i], ward.Bulk(stayed[v]))
		}
	}
	return p
}

// placesAmong returns where each block is in another list, or none. Both rise.
func placesAmong(blocks, others []road.Block) []int32 {
	places, i := make([]int32, len(blocks)), 0
	for v, b := range blocks {
		for i < len(others) && others[i] < b {
			i++
		}
		if places[v] = none; i < len(others) && others[i] == b {
			places[v] = int32(i)
		}
	}
	return places
}

// tallies sums the blocks by home. Those with none come first.
func (p past) tallies(g *Graph) []road.Tally {
	homes := make([]road.Tally, len(p.ids)+1)
	for v, t := range g.tallies {
		homes[p.home[v]+1] = homes[p.home[v]+1].Plus(t)
	}
	return homes
}

// residual returns the variance of the levels that the homes leave unexplained.
func (g *Graph) residual(p past) float64 {
	var all road.Tally
	var explained float64
	for _, t := range p.tallies(g) {
		all, explained = all.Plus(t), explained+ward.Cost(all, t)
	}
	return g.variance - explained/float64(max(all.Known, 1))
}
