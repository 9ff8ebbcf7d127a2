package survey

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
)

// Period is the ticks from one to another that a filter includes.
type Period struct {
	From, To time.Time
	Filter   period.Filter
	Calendar *performance.Calendar

	Profile *performance.Profile // of the whole network
	Gaps    Gaps
}

// Gaps say why readings are missing, where that is known.
type Gaps struct {
	AbsentTicks int // that the history does not have, between the first and the last
	LevelsOnly  int // ticks that were stored without values
	Withheld    int // readings of failed detectors
	Standstills int // speeds of zero, which give no travel time
}

func (g *Gaps) take(other *Gaps) {
	g.LevelsOnly, g.Withheld, g.Standstills = g.LevelsOnly+other.LevelsOnly, g.Withheld+other.Withheld, g.Standstills+other.Standstills
	*other = Gaps{}
}

// timesAtOnce is how many times are listed in one read of the history.
const timesAtOnce = 1024

// NewPeriod lists the days from one tick to another. The filter must include one of the ticks.
func NewPeriod(h *store.History, from, to time.Time, filter period.Filter) (*Period, error) {
	p := &Period{From: from, To: to, Filter: filter, Calendar: performance.NewCalendar(h.Settings().Interval)}
	for next := from; !next.After(to); {
		times, err := h.Times(next, to, timesAtOnce)
		if err != nil {
			return nil, err
		} else if len(times) == 0 {
			break
		}
		for _, t := range times {
			if filter.Includes(t) {
				p.Calendar.Add(t)
			}
		}
		next = times[len(times)-1].Add(time.Millisecond)
	}
	if p.Calendar.Ticks == 0 { // they have expired since the caller looked
		return nil, h.NoTick("in the window")
	}
	for i, day := range p.Calendar.Days {
		p.Calendar.Days[i].Whole = p.ticksOnDateOf(day.First)
	}
	p.Gaps.AbsentTicks = max(p.countTicks(from, func(t time.Time) bool { return !t.After(to) })-p.Calendar.Ticks, 0)
	p.Profile = performance.NewProfile(p.Calendar)
	return p, nil
}

// ticksOnDateOf counts those that the filter would include on a tick's date, if none were absent.
func (p *Period) ticksOnDateOf(tick time.Time) int {
	sameDate := func(t time.Time) bool { return t.YearDay() == tick.YearDay() }
	first := tick
	for sameDate(first.Add(-p.Calendar.Interval)) {
		first = first.Add(-p.Calendar.Interval)
	}
	return p.countTicks(first, sameDate)
}

// countTicks counts the included ticks of the grid from the first on, for as long as they pass a test.
func (p *Period) countTicks(first time.Time, within func(time.Time) bool) (n int) {
	for t := first; within(t); t = t.Add(p.Calendar.Interval) {
		if p.Filter.Includes(t) {
			n++
		}
	}
	return n
}
