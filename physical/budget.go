package physical

import (
	"math"
)

// DefaultBlocks returns a number of blocks that suits a network of this many
// segments. It grows slowly, to about 1,100 at 100,000 segments, because at that size
// more blocks make a tick slower and its partitions no better.
func DefaultBlocks(segments int) int {
	return max(100, min(segments/10, int(160*math.Pow(float64(segments), 1.0/6))))
}

// DefaultMaxBlocks returns how many blocks a network may need if its levels are noisy. Only one of
// under 2,500 segments gets more than DefaultBlocks, since a larger one gains too little for the time.
func DefaultMaxBlocks(segments int) int { return max(DefaultBlocks(segments), min(250, segments/2)) }

// The budget grows while the blocks leave more than the first share of the variance unexplained, and shrinks
// while they leave less than the second. With both halved, aarhus and melbourne-2013 explain 1 to 3% more, with borders up to 13% longer.
const (
	growAbove   = 0.05
	shrinkBelow = 0.03
)

// followFit moves the budget by one, if the blocks fit too badly or better than they need to.
func (l *Layer) followFit() {
	var within, known float64
	for b, t := range l.blocks.Tallies {
		within, known = within+squaredError(t, l.stats[b].squares), known+float64(t.Known)
	}
	switch unexplained := within / max(known*l.variance(), 1); {
	case unexplained < shrinkBelow, float64(2*l.budget) > known: // with under two levels each, blocks no longer save work
		l.budget--
	case unexplained > growAbove && float64(2*l.budget+2) <= known:
		l.budget++
	}
	l.budget = max(l.options.Blocks, min(l.budget, l.options.MaxBlocks))
}
