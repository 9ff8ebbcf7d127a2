package performance

import (
	"math"
	"time"
)

// wholeShare of a day's ticks must have a reading for the day to have a total, which is then
// scaled up to all of them. It is a judgement: it allows for an hour's gap, which even at the
// peak leaves the total within about 5%.
const wholeShare = 0.95

// wholeDay scales a day's sum up to this many ticks. It is NaN if too many lack a reading. Empty
// is how many ticks are not in the sum, but are known to add nothing.
func wholeDay(s sum, empty, ticks int) float64 {
	known := s.weight + float64(empty)
	if known < wholeShare*float64(ticks) {
		return math.NaN()
	}
	return s.total() / known * float64(ticks)
}

// quarterCount is the vehicles of the ticks that start in one quarter of an hour.
type quarterCount struct{ vehicles, readings float64 }

// peakTally sums up each hour that could be a segment's peak, a day at a time.
type peakTally struct {
	calendar *Calendar
	weekends bool // they count in place of weekdays, of which the calendar has none

	day            int
	quarters       [quartersInDay]quarterCount // of that day
	hours, factors [hourStarts]sum             // over the days before it
}

func (p *peakTally) add(tick Tick, vehicles float64) {
	if day := tick.slot / quartersInDay; day != p.day {
		p.endDay()
		p.day = day
	}
	p.quarters[tick.slot%quartersInDay].vehicles += vehicles
	p.quarters[tick.slot%quartersInDay].readings++
}

func (p *peakTally) endDay() {
	if p.calendar.Days[p.day].Weekend() == p.weekends {
		for start := range hourStarts {
			vehicles, factor := hourOf(p.quarters[start:][:4], p.calendar.Interval)
			p.hours[start].add(vehicles)
			p.factors[start].add(factor)
		}
	}
	clear(p.quarters[:])
}

// DailyVehicles returns the segment's total on each day of the calendar, after Finish.
func (t *Tally) DailyVehicles() []float64 {
	daily := make([]float64, len(t.days))
	for day := range daily {
		daily[day] = wholeDay(t.days[day].vehicles, 0, t.calendar.Days[day].Whole)
	}
	return daily
}

// hourStarts is how many quarters of a day can start an hour that ends on that day.
const hourStarts = quartersInDay - 3

// counts are the means of each segment over the days, summed over the segments.
type counts struct {
	day, weekday sum
	hours        [hourStarts]sum // the vehicles of the hour that starts in each quarter
	factors      [hourStarts]sum // the peak-hour factors of those hours, weighted by their vehicles
}

func (c *counts) merge(other *counts) {
	c.day.merge(other.day)
	c.weekday.merge(other.weekday)
	for i := range c.hours {
		c.hours[i].merge(other.hours[i])
		c.factors[i].merge(other.factors[i])
	}
}

func (t *Tally) counts() *counts {
	var days, weekdays sum
	for day, total := range t.DailyVehicles() {
		days.add(total)
		if !t.calendar.Days[day].Weekend() {
			weekdays.add(total)
		}
	}
	c := new(counts)
	c.day.add(days.mean())
	c.weekday.add(weekdays.mean())
	t.peaks.endDay()
	hours, factors := &t.peaks.hours, &t.peaks.factors
	for start := range hours {
		if vehicles := hours[start].mean(); !math.IsNaN(vehicles) {
			c.hours[start].add(vehicles)
			c.factors[start].addWeighted(factors[start].mean(), vehicles)
		}
	}
	return c
}

// hourOf returns the vehicles of four quarters, and their share of four times the busiest.
// Both need a count in every tick, and the second needs ticks that fit into a quarter.
func hourOf(quarters []quarterCount, interval time.Duration) (vehicles, factor float64) {
	var readings, busiest float64
	for _, q := range quarters {
		vehicles, readings, busiest = vehicles+q.vehicles, readings+q.readings, max(busiest, q.vehicles)
	}
	switch {
	case quarters[0].readings == 0 || time.Duration(readings)*interval != time.Hour:
		return math.NaN(), math.NaN()
	case quarter%interval != 0:
		return vehicles, math.NaN()
	}
	return vehicles, vehicles / (4 * busiest)
}

// Counts is what counting vehicles shows of a group. Those of several segments are sums, so a
// vehicle counts once for each.
type Counts struct {
	Day, Weekday             float64 // the means of the daily totals
	Peak, Morning, Afternoon Peak    // of the whole day, of the hours before noon, and of those after it
}

// Peak is the hour with the most vehicles on an average weekday or, in a period without
// weekdays, on an average day.
type Peak struct {
	Start    time.Duration // since midnight, by the clock
	Vehicles float64       // NaN if there is no such hour
	Factor   float64       // the mean over the days of its vehicles ÷ four times its busiest quarter
}

// Counts returns nil if the group has no volumes.
func (g *Group) Counts() *Counts {
	if g.counts == nil {
		return nil
	}
	const noon = quartersInDay / 2
	c := g.counts
	return &Counts{c.day.total(), c.weekday.total(), c.peak(0, hourStarts), c.peak(0, noon-3), c.peak(noon, hourStarts)}
}

// peak returns the earliest of the busiest hours that start in these quarters.
func (c *counts) peak(first, end int) Peak {
	best, most := Peak{Vehicles: math.NaN(), Factor: math.NaN()}, 0.0
	for start := first; start < end; start++ {
		if vehicles := c.hours[start].total(); vehicles > most {
			best, most = Peak{time.Duration(start) * quarter, vehicles, c.factors[start].mean()}, vehicles
		}
	}
	return best
}
