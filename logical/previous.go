package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// past relates the blocks of this tick to the partitions of the last. A block's
// previous partition is the one that held most of its segments.
type past struct {
	ids       []Partition // the last tick's partitions, in rising order
	lastIndex []int32     // by vertex: its index among the last tick's blocks, or none if it is new
	previous  []int32     // by vertex: the index in ids of its previous partition, or none
	// voteLead holds, by vertex, how many more of the block's measured segments were in
	// its previous partition than outside it. Moving the block changes the partition of
	// that many more segments than leaving it there.
	voteLead []float64
	price    float64 // of one segment changing its partition
}

// none stands for no index.
const none = -1

func noPast(g *Graph) past {
	return past{previous: slices.Repeat([]int32{none}, len(g.ids)), voteLead: make([]float64, len(g.ids))}
}

// findPast finds each block's previous partition by a Boyer-Moore majority vote of its
// segments: a vote for another partition cancels one for the leader. Where no
// partition has a majority, the winner and its lead are approximate.
func (l *Layer) findPast(g *Graph, levels road.Levels) past {
	p := noPast(g)
	for _, id := range l.last.Partitions {
		if at, found := slices.BinarySearch(p.ids, id); !found && id != Island {
			p.ids = slices.Insert(p.ids, at, id)
		}
	}
	partitionOf := make([]int32, len(l.last.Partitions)) // the index in ids, by the last tick's blocks
	for i, id := range l.last.Partitions {
		partitionOf[i] = none
		if at, found := slices.BinarySearch(p.ids, id); found {
			partitionOf[i] = int32(at)
		}
	}
	vote := func(v, from int32, weight float64) {
		if from == none {
			return
		}
		switch previous := partitionOf[from]; {
		case previous == none:
		case previous == p.previous[v]:
			p.voteLead[v] += weight
		case weight > p.voteLead[v]:
			p.previous[v], p.voteLead[v] = previous, weight-p.voteLead[v]
		default:
			p.voteLead[v] -= weight
		}
	}
	stayed := slices.Clone(g.tallies)
	for _, change := range l.changes {
		v, one := l.builder.vertex[l.builder.slot[change.segment]], road.TallyOf(levels[change.segment])
		stayed[v] = stayed[v].Minus(one)
		vote(v, change.from, ward.Weight(one))
	}
	p.lastIndex = indexesIn(g.ids, l.last.Blocks)
	for v, i := range p.lastIndex {
		vote(int32(v), i, ward.Weight(stayed[v]))
	}
	return p
}

// indexesIn returns the index of each block in others, or none. Both lists must be
// sorted.
func indexesIn(blocks, others []road.Block) []int32 {
	indexes, i := make([]int32, len(blocks)), 0
	for v, b := range blocks {
		for i < len(others) && others[i] < b {
			i++
		}
		indexes[v] = none
		if i < len(others) && others[i] == b {
			indexes[v] = int32(i)
		}
	}
	return indexes
}

// tallies sums the blocks by previous partition. Entry 0 is for those that have none,
// and entry i+1 for ids[i].
func (p past) tallies(g *Graph) []road.Tally {
	previousTallies := make([]road.Tally, len(p.ids)+1)
	for v, t := range g.tallies {
		previousTallies[p.previous[v]+1] = previousTallies[p.previous[v]+1].Plus(t)
	}
	return previousTallies
}

// residual returns the variance of the levels that the previous partitions leave
// unexplained.
func (g *Graph) residual(p past) float64 {
	var all road.Tally
	var explained float64
	for _, t := range p.tallies(g) {
		all, explained = all.Plus(t), explained+ward.Cost(all, t)
	}
	return g.variance - explained/float64(max(all.Known, 1))
}
