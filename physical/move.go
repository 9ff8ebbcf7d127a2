package physical

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// The gain of a move is in variances: the unit is the squared error of a typical
// segment about the mean of its block.
//
// docs/internals/method.md says how the effects of this package's constants were measured.
const (
	// moveMargin is what a move must gain, so that noise moves nothing. At half, block
	// churn rises by 3 to 10%; at double, it falls by 5 to 13%, and explained variance by
	// up to 1%.
	moveMargin = 0.3
	// borderWeight is the gain from one adjacent pair fewer across a border. It keeps
	// blocks compact where there are no short cycles. Half or double has no clear effect.
	borderWeight = 0.03
	// crossingWeight is the price of a segment leaving its region, by a move or a merge.
	// It only has to be large: half or double has no clear effect, but without it
	// partition churn is 3.5 times as high on melbourne-2021.
	crossingWeight = 30
)

// moveRules say how much the cycles through a segment count in its move.
type moveRules struct {
	// voteWeight is what the votes of all its cycles add to a gain, or take from it.
	voteWeight float64
	// cycleBound is the paper's γ: the largest step in level along a cycle that votes, in
	// standard deviations.
	cycleBound float64
}

// rulesFor returns those of the shape. In free blocks the vote only breaks ties, and half or double either
// number has no clear effect. In compact ones every cycle votes, and can outweigh a worse fit: a
// segment stays with the streets around its city block.
func rulesFor(o Options) moveRules {
	if o.Positions != nil {
		return moveRules{voteWeight: 1.5, cycleBound: math.Inf(1)}
	}
	return moveRules{voteWeight: 0.1, cycleBound: 0.5}
}

// cutOffSearchLimit is how many segments are searched for proof that a block stays
// connected without one of them. Without proof, the segment stays. It bounds the time
// of a move; half or double has no clear effect on quality.
const cutOffSearchLimit = 16

// moveUnstable moves unstable boundary segments to better blocks, the least
// stable first. A segment is looked at when its level has changed or a neighbour
// has moved, and at most once a tick, so none moves back and forth.
func (l *Layer) moveUnstable() {
	l.fillHeap()
	for len(l.unstable) > 0 {
		s := road.Segment(l.unstable.Pop().ID)
		to, ok := l.betterBlock(s)
		if !ok || !l.canLeave(s) {
			continue
		}
		l.transfer(s, to)
		for _, u := range l.roads.Adjacent(s) {
			if l.slot[u] != to && l.levels[u].Known() {
				l.enqueue(u)
			}
		}
	}
}

func (l *Layer) fillHeap() {
	clear(l.queued)
	for _, s := range l.changed {
		l.enqueue(s)
	}
}

func (l *Layer) enqueue(s road.Segment) {
	own := l.stability[s]
	if l.options.Unordered {
		own = 0
	}
	if float64(own) <= l.options.Stability*float64(stable) && !l.queued[s] && l.mayGain(s) {
		l.queued[s] = true
		l.unstable.Push(float64(own), int32(s))
	}
}

// mayGain reports whether s has a neighbour in a block that could suit it better. It is a
// quick test that keeps most segments out of the heap.
func (l *Layer) mayGain(s road.Segment) bool {
	from, self, adjacent := l.slot[s], road.TallyOf(l.levels[s]), l.roads.Adjacent(s)
	var inside int
	for _, u := range adjacent {
		if l.slot[u] == from {
			inside++
		}
	}
	if inside == len(adjacent) || l.blocks.Tallies[from].Size == 1 {
		return false
	}
	room := ward.Cost(self, l.blocks.Tallies[from].Minus(self)) + float64(l.scale)*(borderWeight*float64(len(adjacent)-2*inside)+l.rules.voteWeight-moveMargin)
	if room <= 0 {
		return false
	}
	for _, u := range adjacent {
		if to := l.slot[u]; to != from && ward.Cost(self, l.blocks.Tallies[to]) < room-l.crossingPrice(from, to)*float64(l.scale) {
			return true
		}
	}
	return false
}

func (l *Layer) crossingPrice(from, to int32) float64 {
	if l.region[from] == l.region[to] {
		return 0
	}
	return crossingWeight
}

// betterBlock returns the adjacent block that suits s best, if the gain and the
// vote of its cycles together exceed the margin.
func (l *Layer) betterBlock(s road.Segment) (best int32, ok bool) {
	from, self := l.slot[s], road.TallyOf(l.levels[s])
	leaving := ward.Cost(self, l.blocks.Tallies[from].Minus(self))
	adjacent := l.roads.Adjacent(s)
	candidates := l.candidates[:0]
	var inside int32
	for _, u := range adjacent {
		to := l.slot[u]
		if to == from {
			inside++
			continue
		}
		i := slices.IndexFunc(candidates, func(b ward.Border) bool { return b.To == to })
		if i < 0 {
			i, candidates = len(candidates), append(candidates, ward.Border{To: to})
		}
		candidates[i].Pairs++
	}
	l.candidates = candidates
	most := math.Inf(-1)
	for _, candidate := range candidates {
		gain := (leaving-ward.Cost(self, l.blocks.Tallies[candidate.To]))/float64(l.scale) + borderWeight*float64(candidate.Pairs-inside) -
			l.crossingPrice(from, candidate.To)
		if gain > most {
			best, most = candidate.To, gain
		}
	}
	if math.Abs(most-moveMargin) <= l.rules.voteWeight { // else no vote could change the outcome
		most += l.rules.voteWeight * l.vote(s, from, best)
	}
	return best, most > moveMargin
}

// vote returns by how much the cycles through s prefer one block to another,
// from -1 to 1.
func (l *Layer) vote(s road.Segment, from, to int32) float64 {
	var lead float64
	bound := road.Level(min(l.rules.cycleBound*math.Sqrt(float64(l.scale)), float64(road.MaxLevel)))
	cycles := l.cycles.Vote(s, l.levels, bound, func(voter road.Segment, weight float64) {
		switch l.slot[voter] {
		case to:
			lead += weight
		case from:
			lead -= weight
		}
	})
	return lead / float64(max(cycles, 1))
}

// canLeave reports whether the block of s stays connected, and not empty, without it.
func (l *Layer) canLeave(s road.Segment) bool {
	if l.blocks.Tallies[l.slot[s]].Size == 1 {
		return false
	}
	cutOff, found := l.search.CutOff(s, l.slot, cutOffSearchLimit)
	return found && len(cutOff) == 0
}
