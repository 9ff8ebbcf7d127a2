// Package overview sums up a period by segment, by date and by hour of the week: how
// much was congested, and how much was measured at all. It does no I/O.
package overview

import (
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/road"
)

// Tick is what a Tally needs of one tick. Its slices are by segment.
type Tick struct {
	Time    time.Time // in the zone whose days count
	Levels  road.Levels
	Values  []float64       // of the measure that levels come from; nil if only levels were stored
	Counts  []float64       // optional: a count of zero in place of a value is a reading of an empty road
	Faults  []health.Status // a status that is not a failure means that there is none
	Weights []float64       // lengths, or ones; NaN for a segment that does not exist at this tick
}

// Sum is a group of readings, each with a weight.
type Sum struct {
	Readings                 int
	weight, congested, level float64
}

func (s *Sum) add(more Sum) {
	s.Readings += more.Readings
	s.weight += more.weight
	s.congested += more.congested
	s.level += more.level
}

// Congested returns the share that was congested, from 0 to 1. It is NaN without readings.
func (s Sum) Congested() float64 { return s.congested / s.weight }

// Level returns the mean level. It is NaN without readings.
func (s Sum) Level() float64 { return s.level / s.weight }

// Segment is what a period shows of one segment. Its readings all weigh the same.
type Segment struct {
	Sum
	Ticks    int                         // in which it existed
	Withheld int                         // readings that the health checks withheld
	Failed   [health.Implausible + 1]int // ticks, by status
}

// Heard reports whether the segment is known to have a detector.
func (s *Segment) Heard() bool { return s.Readings > 0 || s.Failed != Segment{}.Failed }

// Day is what a period shows of one date.
type Day struct {
	Sum             // without the segments that are left out
	Date  time.Time // its first tick
	Ticks int
	Used  int // readings, of all segments

	absent map[int]int // by segment, the ticks in which it did not exist
}

// Tally takes one tick after another. Its memory grows by a few numbers a day. A level
// that was held over is not a reading, except in a tick that has no values to tell by.
type Tally struct {
	Segments   []Segment
	Days       []Day      // those that have a tick, in order
	Hours      [7][24]Sum // by time.Weekday and hour on the clock
	Total      Sum
	Ticks      int
	LevelsOnly int // ticks without values

	threshold road.Level
	leftOut   []bool
}

// New returns a tally for so many segments. Those in leftOut count only in Segments and in Day.Used.
func New(segments int, threshold road.Level, leftOut []road.Segment) *Tally {
	t := &Tally{Segments: make([]Segment, segments), threshold: threshold, leftOut: make([]bool, segments)}
	for _, s := range leftOut {
		t.leftOut[s] = true
	}
	return t
}

// Add counts a tick. Times must not go back.
func (t *Tally) Add(tick Tick) {
	day := t.dayOf(tick.Time)
	day.Ticks++
	t.Ticks++
	if tick.Values == nil {
		t.LevelsOnly++
	}
	var sum Sum
	for s, weight := range tick.Weights {
		if math.IsNaN(weight) {
			day.absent[s]++
			continue
		}
		read := t.Segments[s].judge(tick, s)
		if !read.Known() {
			continue
		}
		level, congested := read.Float(), 0.0
		if t.threshold.Known() && read >= t.threshold {
			congested = 1
		}
		day.Used++
		t.Segments[s].add(Sum{1, 1, congested, level})
		if !t.leftOut[s] {
			sum.add(Sum{1, weight, weight * congested, weight * level})
		}
	}
	day.add(sum)
	t.Total.add(sum)
	t.Hours[tick.Time.Weekday()][tick.Time.Hour()].add(sum)
}

// judge counts a tick and any fault for the segment, which is number i. It returns the level
// of its reading, which is unknown if it has none.
func (s *Segment) judge(tick Tick, i int) road.Level {
	s.Ticks++
	status, sent := tick.Faults[i], tick.Values == nil || !math.IsNaN(tick.Values[i])
	withheld := status.Failed() && status != health.Silent
	if status.Failed() {
		s.Failed[status]++
	}
	switch {
	case withheld && sent && tick.Values != nil:
		s.Withheld++
	case sent && !status.Failed():
		return tick.Levels[i]
	case !withheld && tick.Counts != nil && tick.Counts[i] == 0:
		return 0
	}
	return road.Unknown
}

func (t *Tally) dayOf(at time.Time) *Day {
	if n := len(t.Days); n == 0 || t.Days[n-1].Date.YearDay() != at.YearDay() || t.Days[n-1].Date.Year() != at.Year() {
		t.Days = append(t.Days, Day{Date: at, absent: map[int]int{}})
	}
	return &t.Days[len(t.Days)-1]
}

// Possible returns how many readings the segments that are Heard could have given in a day's ticks.
func (t *Tally) Possible(d Day) (readings int) {
	for s := range t.Segments {
		if t.Segments[s].Heard() {
			readings += d.Ticks - d.absent[s]
		}
	}
	return readings
}
