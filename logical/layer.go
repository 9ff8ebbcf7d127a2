// Package logical joins blocks into k connected partitions of like level.
//
// It works on the block graph, which is far smaller than the road graph. A Layer
// follows one k through time and gives its partitions lasting ids;
// Graph.Partition answers for any other k at any one tick. A Layer's partitions may
// have any shape, unless it is made by NewCompact.
//
// To track a network, use package tracker. It feeds a Layer's partitions back into
// the blocks through physical.Options.Region; without that, several times as many
// segments can change partition in each tick.
package logical

import (
	"fmt"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// Layer is the logical layer. It is not safe for concurrent use.
type Layer struct {
	roads     *road.Graph
	k         int
	positions []road.Position // nil unless partitions are compact

	// What is carried from tick to tick.
	builder          *graphBuilder // nil before the first tick
	last             Assignment
	means            road.Levels // of the blocks in last
	lastID           Partition
	scale            ward.Scale
	churn            float64 // the recent share of segments that changed partition in a tick
	driftSinceSearch float64 // how far the levels have drifted since the last search; negative while backing off

	// Working memory.
	changes []blockChange
	solver  solver
}

// New returns a layer that has seen no tick and will keep k partitions, or one
// for each block if there are fewer. k must be at least 1.
func New(g *road.Graph, k int) *Layer { return &Layer{roads: g, k: k} }

// Step moves the partitions on to a new tick, given the level and the block of
// every segment. Each block must be connected. Nobody may write to the result.
func (l *Layer) Step(levels road.Levels, blocks []road.Block) Assignment {
	return l.StepWithBorders(levels, blocks, nil, nil)
}

// StepWithBorders gives the same result as Step, and is quicker. It also takes what
// physical.Layer.Borders returns for those blocks.
func (l *Layer) StepWithBorders(levels road.Levels, blocks, ids []road.Block, borders [][]road.Border) Assignment {
	if l.builder == nil {
		l.builder = newGraphBuilder(l.roads, l.positions, blocks)
	}
	l.changes = l.builder.update(blocks, l.changes[:0])
	if ids == nil {
		ids, borders = l.builder.ownBorders()
	} else {
		l.builder.moves.Forget()
	}
	g := l.builder.graph(levels, ids, borders)
	past := l.findPast(g, levels)
	policy, variance := freeChurn, g.residual(past)
	if l.positions != nil {
		policy, variance = compactChurn, g.variance
	}
	l.scale, past.price = l.scale.Follow(variance), policy.price(l.churn)
	drift := l.drift(g, past)
	l.driftSinceSearch += drift

	best := l.solver.fromPrevious(g, l.k, l.scale, past)
	if drift >= refineDrift || l.driftSinceSearch >= searchDrift || len(past.ids) == 0 {
		l.solver.refine(best)
	}
	l.search(best, past)
	if l.positions != nil {
		l.solver.enlargeSmall(best)
	}
	l.churn += churnSmoothing * (best.churn(g, past) - l.churn)
	l.last, l.lastID = best.assignIDs(g, past.ids, l.lastID)
	return l.last
}

// search looks for larger changes to a plan, if the levels have drifted far enough.
func (l *Layer) search(best *plan, p past) {
	search := l.solver.search
	switch {
	case len(p.ids) == 0:
		l.solver.searchRepeatedly(best)
		if l.positions == nil {
			l.scale = 0 // with no partitions yet, it was all the variance: far too high to keep
		}
		return
	case l.driftSinceSearch < searchDrift:
		return
	case l.positions == nil && p.price == freeChurn.most:
		search = l.solver.searchBriefly
	}
	gain := search(best)
	if gain < worthwhileGain {
		l.driftSinceSearch = -backoffDrift
	}
}

// Of returns the partition that a block had at the last tick. It is what
// physical.Options.Region should return.
func (l *Layer) Of(b road.Block) Partition { return l.last.Of(b) }

// These decide how often the partitions are improved, and so trade time for quality.
// Drift is in shares of the unexplained variance. Half or double any one of them has no
// clear effect on quality; docs/internals/method.md says how the effects of this
// package's constants were measured.
const (
	// searchDrift is how much drift must add up before a search for better partitions.
	// Until then, blocks only move between neighbouring partitions.
	searchDrift = 0.02
	// refineDrift is the drift of one tick below which even those moves are skipped.
	refineDrift = searchDrift / 2
	// backoffDrift is how much more drift must add up after a search that gained little.
	backoffDrift = 0.05
	// worthwhileGain is the gain of a search, per measured segment, from which another is
	// made in the next tick.
	worthwhileGain = 0.001
)

// drift returns how far the means of the blocks have moved in this tick: their mean
// squared change, as a share of the unexplained variance. A new block is compared with
// the mean of its previous partition.
func (l *Layer) drift(g *Graph, p past) float64 {
	var squares, known float64
	previousTallies, means := p.tallies(g), make(road.Levels, len(g.ids))
	for v, t := range g.tallies {
		before := previousTallies[p.previous[v]+1].Mean()
		if i := p.lastIndex[v]; i != none && l.means[i].Known() {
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
	best := s.fromPrevious(g, k, ward.Scale(0).Follow(g.variance), noPast(g))
	s.refine(best)
	s.search(best)
	a, _ := best.assignIDs(g, nil, 0)
	return a, nil
}
