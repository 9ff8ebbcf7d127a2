package physical

import (
	"cmp"
	"math"

	"github.com/tailback/tailback/road"
)

// stability is how likely a segment is to stay in its block, from 0 to stable.
// A byte is precise enough to order the heap, and cheap to save.
type stability uint8

const stable stability = 255

// minUnexplainedShare of the variance is always counted as unexplained. Where blocks
// fit better than that, what is left is noise, and following it would only cost time.
// It matters only on the large sets, where half raises block churn by 7% and double
// lowers it by 15%, for the same explained variance.
const minUnexplainedShare = 0.04

// That share is of the variance at the last peak, or blocks would follow the noise of each quiet night. On
// a generated day, that takes twice the time, with nine times the block churn, and explains no more.
const (
	peakDecay = 0.999 // is kept after a tick; half is gone after 700
	peakRise  = 1.5   // at most, in a tick, so that one absurd tick is soon forgotten
)

// blockStats describes the known levels of a block, beyond their tally.
type blockStats struct {
	squares      float64 // their sum of squares
	low, high    road.Level
	mean         float32
	inverseRange float32 // 1 ÷ the paper's Equation 2, the largest distance from the mean; 0 in a uniform block
}

// next is the paper's Equation 1: the mean of a segment's last stability and its
// closeness to the mean of its block.
func (s stability) next(level road.Level, block *blockStats) stability {
	closeness := 1 - float32(math.Abs(float64(float32(level)-block.mean)))*block.inverseRange
	if closeness < 0 { // by rounding
		closeness = 0
	}
	return stability((uint32(s) + uint32(closeness*float32(stable)+0.5) + 1) / 2)
}

// measure takes in a tick's levels: it notes which have changed, describes each
// block, and updates every stability.
func (l *Layer) measure(levels road.Levels) {
	tallies, stats := l.blocks.Tallies, l.stats
	clear(tallies)
	for b := range stats {
		stats[b] = blockStats{low: road.MaxLevel}
	}
	l.changed = l.changed[:0]
	for s, level := range levels {
		b := l.slot[s]
		tallies[b].Add(level)
		if !level.Known() {
			continue
		}
		if level != l.levels[s] {
			l.changed = append(l.changed, road.Segment(s))
		}
		block := &stats[b]
		block.squares += float64(level) * float64(level)
		block.low, block.high = min(block.low, level), max(block.high, level)
	}
	copy(l.levels, levels)

	var known int32
	var residual float64
	for b, t := range tallies {
		block := &stats[b]
		known, residual = known+t.Known, residual+squaredError(t, block.squares)
		if block.low < block.high {
			block.mean = float32(mean(t))
			block.inverseRange = 1 / max(block.mean-float32(block.low), float32(block.high)-block.mean, 0.5)
		}
	}
	variance := l.variance()
	l.peak = max(peakDecay*l.peak, min(variance, peakRise*cmp.Or(l.peak, variance)))
	l.scale = l.scale.Follow(max(residual/float64(max(known, 1)), minUnexplainedShare*max(variance, l.peak)))

	for s, level := range levels {
		if level.Known() {
			l.stability[s] = l.stability[s].next(level, &stats[l.slot[s]])
		}
	}
}

func mean(t road.Tally) float64 { return float64(t.Sum) / float64(max(t.Known, 1)) }

func squaredError(t road.Tally, squares float64) float64 {
	return max(0, squares-mean(t)*float64(t.Sum))
}

// variance returns that of all the known levels.
func (l *Layer) variance() float64 {
	var all road.Tally
	var squares float64
	for b, t := range l.blocks.Tallies {
		all, squares = all.Plus(t), squares+l.stats[b].squares
	}
	return squaredError(all, squares) / float64(max(all.Known, 1))
}
