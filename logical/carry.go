package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/road"
)

// CarryOver gives a new layer the partitions that old has on another road graph. previous
// holds each segment's position in that graph, or -1 if it is new. levels and blocks are
// those of the last tick on this layer's graph, where each block must be connected.
//
// Of a partition that is cut apart, the largest piece keeps the id. The other pieces and
// the new blocks join neighbouring partitions, unless they are needed to make up k.
func (l *Layer) CarryOver(old *Layer, previous []road.Segment, levels road.Levels, blocks []road.Block) {
	if old.builder == nil {
		return
	}
	l.last, l.lastID, l.scale, l.churn, l.driftSinceSearch = old.last, old.lastID, old.scale, old.churn, old.driftSinceSearch
	l.builder = newGraphBuilder(l.roads, l.positions, blocks)
	ids, borders := l.builder.ownBorders()
	g := l.builder.graph(levels, ids, borders)
	for _, t := range g.tallies {
		l.means = append(l.means, t.Mean())
	}
	for s, slot := range netdiff.Gather(old.builder.slot, previous, none) {
		if slot == none {
			l.changes = append(l.changes, blockChange{road.Segment(s), none})
		} else if old.builder.id[slot] != blocks[s] {
			l.changes = append(l.changes, blockChange{road.Segment(s), old.builder.vertex[slot]})
		}
	}
	if len(l.changes) == 0 && l.roads.Len() == old.roads.Len() && !slices.Contains(netdiff.Rewired(old.roads, l.roads, previous), true) {
		return // the block graph is the same
	}
	past := l.findPast(g, levels)
	past.price = 1e15 // two partitions merge only if nothing else can
	l.last, l.lastID = l.solver.fromPrevious(g, l.k, l.scale.Follow(g.residual(past)), past).assignIDs(g, past.ids, l.lastID)
}

// CarryOver gives a new Jams those that old follows on another network. previous holds
// each segment's position in that network, or -1 if it is new.
//
// At the next Step, a jam that has no segment left ends as JamLost, and one that is cut
// apart splits. No jam's Origin is renumbered.
func (j *Jams) CarryOver(old *Jams, previous []road.Segment) {
	j.now, j.lastID, j.segments = old.now, old.lastID, netdiff.Gather(old.segments, previous, segmentState{})
	next := netdiff.Invert(previous, len(old.segments))
	for _, jam := range old.alive {
		j.alive = append(j.alive, JamState{jam.Jam, netdiff.Renumber(jam.Segments, next)})
	}
}
