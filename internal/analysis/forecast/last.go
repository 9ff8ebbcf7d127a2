package forecast

import (
	"math"
	"slices"
	"time"
)

const (
	// maxChanges bounds the recent changes from which the range is taken.
	maxChanges = 4096
	// With fewer than minChanges, the range is the last reading give or take firstSpread of
	// it. That is a judgement, and holds only for a history's first ticks.
	minChanges  = 10
	firstSpread = 0.25
)

// LastReading forecasts that each segment stays at its last recent reading. The range is that
// of the recent changes of all segments, over as long a time. It needs no training.
//
// It fills in only those ranges of out, by horizon and segment, that have no Middle yet.
func LastReading(recent *Steps, ahead []time.Duration, out [][]Range) {
	var segments []int
	for s := 0; s < recent.Segments && len(out) > 0; s++ {
		if !known(out[0][s].Middle) && known(recent.latest(s)) {
			segments = append(segments, s)
		}
	}
	if len(segments) == 0 {
		return
	}
	sizes := sizesOf(recent)
	for h, ranges := range out {
		spread := recentSpread(recent, sizes, ahead[h])
		for _, s := range segments {
			x := recent.latest(s)
			ranges[s] = Range{max(0, x-spread*sizes[s]), x, x + spread*sizes[s]}
		}
	}
}

// sizesOf returns each segment's highest recent reading, by which its changes are measured.
func sizesOf(recent *Steps) []float32 {
	sizes := make([]float32, recent.Segments)
	for _, row := range recent.rows {
		for s, x := range row.last {
			if x > sizes[s] {
				sizes[s] = x
			}
		}
	}
	return sizes
}

// recentSpread returns the share of a segment's size that most changes over this time stayed
// within. If the readings do not reach so far back, it takes changes to grow with the square
// root of time.
func recentSpread(recent *Steps, sizes []float32, ahead time.Duration) float32 {
	var heard []int
	for s, size := range sizes {
		if size > 0 {
			heard = append(heard, s)
		}
	}
	wanted := float64(ahead) / float64(recent.Length)
	for lag := int(math.Ceil(wanted)); lag > 0; lag-- {
		var changes []float32
		for k := 0; k < len(heard); k += len(heard)*RecentSteps/maxChanges + 1 {
			for i := lag; i < len(recent.rows); i++ {
				if change := recent.reading(i, heard[k]) - recent.reading(i-lag, heard[k]); known(change) {
					changes = append(changes, abs(change)/sizes[heard[k]])
				}
			}
		}
		if len(changes) >= minChanges {
			slices.Sort(changes)
			return changes[int(Coverage*float64(len(changes)))] * float32(math.Sqrt(wanted/float64(lag)))
		}
	}
	return firstSpread
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
