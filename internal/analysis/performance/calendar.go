// Package performance works out the delay, the reliability and the counts of roads, and
// compares two periods. It does no I/O.
//
// A [Tally] takes the readings of one segment. A [Group] sums up segments, a [Profile] does
// so by day and by hour, and a [Comparison] holds two periods against each other. A figure
// that the readings cannot give is NaN.
package performance

import (
	"slices"
	"time"
)

const (
	hoursInDay    = 24
	quarter       = 15 * time.Minute
	quartersInDay = 4 * hoursInDay
)

// Calendar is the days of a period that have ticks, by the clock of the ticks' zone.
type Calendar struct {
	Interval time.Duration
	Days     []Day // in order
	Ticks    int

	positions map[[2]int]int // in Days, by year and day of the year
}

// Day is one date of a Calendar.
type Day struct {
	First time.Time // its first tick
	Ticks int       // that the period has
	Whole int       // the ticks that it would have without gaps; the caller sets it
}

// Weekend reports whether it is a Saturday or a Sunday.
func (d Day) Weekend() bool {
	return d.First.Weekday() == time.Saturday || d.First.Weekday() == time.Sunday
}

// NewCalendar returns a calendar with no days.
func NewCalendar(interval time.Duration) *Calendar {
	return &Calendar{Interval: interval, positions: map[[2]int]int{}}
}

// Add adds the next tick.
func (c *Calendar) Add(t time.Time) {
	date := [2]int{t.Year(), t.YearDay()}
	if _, known := c.positions[date]; !known {
		c.positions[date] = len(c.Days)
		c.Days = append(c.Days, Day{First: t})
	}
	c.Days[c.positions[date]].Ticks++
	c.Ticks++
}

// Tick is the place of a tick in a Calendar.
type Tick struct {
	hour    int   // day × 24 + hour of the day
	slot    int   // day × 96 + quarter of the day
	quarter int64 // since 1970, so that an hour which the clocks repeat has its own
	federal int   // its period for LOTTR and TTTR
}

// Tick returns the place of a tick that was added.
func (c *Calendar) Tick(t time.Time) Tick {
	day := c.positions[[2]int{t.Year(), t.YearDay()}]
	hour, minute, _ := t.Clock()
	return Tick{
		hour: day*hoursInDay + hour, slot: day*quartersInDay + 4*hour + minute/15,
		quarter: t.Truncate(quarter).Unix(), federal: federalPeriod(c.Days[day].Weekend(), hour),
	}
}

// The periods of 23 CFR 490.511 and 490.611. Only TTTR has the night.
const (
	morning = iota
	midday
	afternoon
	weekend
	night
	federalPeriods
)

func federalPeriod(onWeekend bool, hour int) int {
	switch {
	case hour < 6 || hour >= 20:
		return night
	case onWeekend:
		return weekend
	case hour < 10:
		return morning
	case hour < 16:
		return midday
	default:
		return afternoon
	}
}

// UsualTicks returns the median of the days' ticks. In a log of only some hours, that is a full day.
func (c *Calendar) UsualTicks() int {
	ticks := make([]int, len(c.Days))
	for i, d := range c.Days {
		ticks[i] = d.Ticks
	}
	slices.Sort(ticks)
	return ticks[len(ticks)/2]
}
