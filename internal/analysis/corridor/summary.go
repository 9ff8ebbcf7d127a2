package corridor

import (
	"maps"
	"math"
	"slices"
	"time"
)

// Summary describes the times of some trips, in seconds. They are NaN if no trip has one.
type Summary struct {
	Trips, Missing      int // with a time, and without
	Mean, P50, P80, P95 float64
}

// Summarize sums up trips.
func Summarize(trips []Trip) Summary {
	var seconds []float64
	sum := 0.0
	for _, trip := range trips {
		if !math.IsNaN(trip.Seconds) {
			seconds, sum = append(seconds, trip.Seconds), sum+trip.Seconds
		}
	}
	slices.Sort(seconds)
	return Summary{
		Trips: len(seconds), Missing: len(trips) - len(seconds), Mean: sum / float64(len(seconds)),
		P50: Percentile(seconds, 50), P80: Percentile(seconds, 80), P95: Percentile(seconds, 95),
	}
}

// Percentile returns the nearest-rank percentile of values in ascending order, or NaN for none.
func Percentile[T float32 | float64](sorted []T, percent int) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	return float64(sorted[max((len(sorted)*percent+99)/100, 1)-1])
}

// Slot is the ticks that fall in one part of the day, on any date.
type Slot struct {
	Start time.Duration // after midnight
	Ticks []int         // as positions in the list of times
}

// Clock returns the time of day that t's own clock shows.
func Clock(t time.Time) time.Duration {
	hour, minute, second := t.Clock()
	return time.Duration(3600*hour+60*minute+second) * time.Second
}

// ByTimeOfDay groups times into parts of the day of one width. It leaves out the empty ones.
// The order is that of the clock, but from the evening if the times are of a night.
func ByTimeOfDay(times []time.Time, width time.Duration) []Slot {
	ticks := map[time.Duration][]int{}
	for i, t := range times {
		start := Clock(t).Truncate(width)
		ticks[start] = append(ticks[start], i)
	}
	var slots []Slot
	for _, start := range slices.Sorted(maps.Keys(ticks)) {
		slots = append(slots, Slot{start, ticks[start]})
	}
	if len(slots) == 0 || slots[0].Start+24*time.Hour-slots[len(slots)-1].Start > width {
		return slots
	}
	// They run through midnight, so start after the widest break. An hour's break is only a loss of data.
	first, widest := 0, width+time.Hour
	for i := 1; i < len(slots); i++ {
		if gap := slots[i].Start - slots[i-1].Start; gap > widest {
			first, widest = i, gap
		}
	}
	return slices.Concat(slots[first:], slots[:first])
}
