package report

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/overview"
)

// hours is the section that shows when the congestion was.
type hours struct {
	Caption string
	Hours   []string
	Rows    []weekRow
	Days    *chart
}

type weekRow struct {
	Day   string
	Dates int
	Cells []key
}

var week = []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday, time.Saturday, time.Sunday}

func (f *findings) hours() hours {
	var all []overview.Sum
	for _, day := range f.tally.Hours {
		all = append(all, day[:]...)
	}
	colours, shown := f.scaleFor(all), f.hoursWithReadings()
	section := hours{Caption: "Per cent of the " + f.measuredRoads() + " that was congested"}
	if !f.judgesCongestion() {
		section.Caption = "Mean " + f.levelName() + " on a segment"
	}
	section.Days = f.chartOfDays(section.Caption+", by date.", colours.unit, 0, func(d overview.Day) float64 { return colours.of(d.Sum) })
	section.Caption += ", in the hour that starts at the time shown. In brackets is the number of days with data."
	for _, hour := range shown {
		section.Hours = append(section.Hours, fmt.Sprintf("%02d", hour))
	}
	for _, day := range week {
		row := weekRow{Day: day.String()[:3], Dates: f.datesOn(day)}
		for _, hour := range shown {
			sum, text := f.tally.Hours[day][hour], ""
			if x := colours.of(sum); !math.IsNaN(x) {
				text = fmt.Sprintf("%.0f", x)
			}
			row.Cells = append(row.Cells, key{colours.class(sum), text})
		}
		if row.Dates > 0 {
			section.Rows = append(section.Rows, row)
		}
	}
	return section
}

func (f *findings) hoursWithReadings() (hours []int) {
	for hour := range 24 {
		if slices.ContainsFunc(week, func(day time.Weekday) bool { return f.tally.Hours[day][hour].Readings > 0 }) {
			hours = append(hours, hour)
		}
	}
	return hours
}

func (f *findings) datesOn(weekday time.Weekday) (n int) {
	for _, d := range f.tally.Days {
		if d.Date.Weekday() == weekday && d.Readings > 0 {
			n++
		}
	}
	return n
}

// measuredRoads names what a share of congestion is a share of.
func (f *findings) measuredRoads() string {
	if f.byLength {
		return "measured road length"
	}
	return "measured network"
}

// chart has a bar for each date that has ticks.
type chart struct {
	Caption, Top string
	Bars         []bar
	Labels       []label
}

type bar struct {
	X, Y, Width, Height float64
	Weekend             bool
}

// The area of a chart's bars. The template draws its axes around it.
const (
	chartLeft, chartWidth = 44, drawingWidth - 64
	chartTop, chartHeight = 8, 70
)

// chartOfDays returns nil for a single day. A top of 0 is chosen from the figures.
func (f *findings) chartOfDays(caption, unit string, top float64, of func(overview.Day) float64) *chart {
	days := f.tally.Days
	if len(days) < 2 {
		return nil
	}
	first := dateOf(days[0].Date)
	index := func(t time.Time) float64 { return dateOf(t).Sub(first).Hours() / 24 }
	span := index(days[len(days)-1].Date) + 1
	for _, d := range days {
		if of(d) > top {
			top = roundUp(of(d))
		}
	}
	if top == 0 {
		return nil
	}
	c, step := &chart{Caption: caption, Top: number(top) + unit}, chartWidth/span
	tenths := func(x float64) float64 { return math.Round(x*10) / 10 }
	for _, d := range days {
		if height := of(d) / top * chartHeight; !math.IsNaN(height) {
			height = max(height, 1) // so that a day of zero differs from a day without data
			weekend := d.Date.Weekday() == time.Saturday || d.Date.Weekday() == time.Sunday
			c.Bars = append(c.Bars, bar{tenths(chartLeft + (index(d.Date)+0.1)*step), tenths(chartTop + chartHeight - height), max(tenths(0.8*step), 0.2), tenths(height), weekend})
		}
	}
	if slices.ContainsFunc(c.Bars, func(b bar) bool { return b.Weekend }) {
		c.Caption += " Weekends are lighter."
	}
	if len(c.Bars) < int(span) {
		c.Caption += " A gap is a date without data."
	}
	every := 1
	if span > 10 {
		every = 7 * int(math.Ceil(span/70))
	}
	for i := 0; i < int(span); i += every {
		c.Labels = append(c.Labels, label{int(chartLeft + (float64(i)+0.5)*step), chartTop + chartHeight + 14, first.AddDate(0, 0, i).Format("Mon 2 Jan")})
	}
	return c
}

// dateOf returns a time's date as midnight in UTC, where all days are equally long.
func dateOf(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}
