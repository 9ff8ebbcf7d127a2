// Package meter takes the times and the memory that the benchmarks compare.
package meter

import (
	"slices"
	"time"
)

// Time returns how long work takes.
func Time(work func()) time.Duration {
	start := time.Now()
	work()
	return time.Since(start)
}

// Least returns the shortest of several runs, which is the least disturbed.
func Least(runs int, work func()) time.Duration {
	best := Time(work)
	for range runs - 1 {
		best = min(best, Time(work))
	}
	return best
}

// Samples are the times of similar pieces of work. There must be at least one.
type Samples []time.Duration

// Add times one more piece.
func (s *Samples) Add(work func()) { *s = append(*s, Time(work)) }

// Median returns the middle time.
func (s Samples) Median() time.Duration {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

// MeanOfLeast takes rounds of the same pieces of work, and averages the least
// time of each piece. Unlike a median, it counts the pieces that are rare and slow.
func MeanOfLeast(rounds []Samples) time.Duration {
	var total time.Duration
	for i, least := range rounds[0] {
		for _, round := range rounds[1:] {
			least = min(least, round[i])
		}
		total += least
	}
	return total / time.Duration(len(rounds[0]))
}
