package query

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/output"
)

// maxColumns bounds the columns of a picture, and so its bytes. It leaves two pixels for each.
const maxColumns = 360

// maxBreaks is how many jumps in time are drawn. More would hide the colours.
const maxBreaks = maxColumns / 8

const wholeDay = 24 * time.Hour

// timeAxis divides the ticks of a corridor among the columns of a picture.
type timeAxis struct {
	columns        [][]int // the ticks in each
	marks          []output.Mark
	breaks         []int
	sumUp          func([]float32) float64 // of the values in a column; NaN for none
	leastShare     float64                 // of a column's ticks that must have a value, for it to be drawn
	subtitle, note string
}

// roundSpans are the lengths of time that columns and labels may stand for.
var roundSpans = []time.Duration{
	time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 15 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, wholeDay,
}

// roundSpan returns the shortest of roundSpans, or of whole days, that is at least d.
func roundSpan(d time.Duration) time.Duration {
	if i := slices.IndexFunc(roundSpans, func(span time.Duration) bool { return span >= d }); i >= 0 {
		return roundSpans[i]
	}
	return (d + wholeDay - 1).Truncate(wholeDay)
}

// slots yields the time of each tick that the period should have, whether it was recorded or not.
func (c *corridorReader) slots() iter.Seq[time.Time] {
	interval, last := c.history.Settings().Interval, c.ticks[len(c.ticks)-1].Time
	return func(yield func(time.Time) bool) {
		for t := c.ticks[0].Time; !t.After(last); t = t.Add(interval) {
			if c.filter.Includes(t) && !yield(t) {
				return
			}
		}
	}
}

// timeline lays the ticks side by side. Those that the days and hours leave out take no room.
func (c *corridorReader) timeline() timeAxis {
	interval := c.history.Settings().Interval
	var count, runs int
	var previous time.Time
	for t := range c.slots() {
		if !t.Equal(previous.Add(interval)) {
			runs++
		}
		count, previous = count+1, t
	}
	axis, each := timeAxis{sumUp: meanOf, subtitle: c.periodText()}, 1
	if count > maxColumns {
		each = int((roundSpan(interval*time.Duration(count)/maxColumns) + interval - 1) / interval)
		axis.note = fmt.Sprintf("Each column is the mean of %s.", spanText(interval*time.Duration(each)))
	}
	var starts []time.Time
	room, next := 0, 0 // the slots that the last column has left, and the first tick that is in none
	for t := range c.slots() {
		if starts != nil && runs <= maxBreaks && !t.Equal(previous.Add(interval)) {
			axis.breaks, room = append(axis.breaks, len(starts)), 0
		}
		if room == 0 {
			axis.columns, starts, room = append(axis.columns, nil), append(starts, t), each
		}
		room, previous = room-1, t
		for last := len(starts) - 1; next < len(c.ticks) && c.ticks[next].Time.Before(t.Add(interval)); next++ {
			axis.columns[last] = append(axis.columns[last], next)
		}
	}
	axis.marks = timeMarks(starts, interval*time.Duration(each))
	return axis
}

func spanText(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return counted(int(d.Hours()), "hour")
	case d%time.Minute == 0:
		return counted(int(d.Minutes()), "minute")
	}
	return d.String()
}

// labelsAcross is about how many labels fit on the time axis.
const labelsAcross = 12

// timeMarks labels the columns with which a day starts, and round times of day if there is room.
func timeMarks(starts []time.Time, width time.Duration) (marks []output.Mark) {
	step := roundSpan(width * time.Duration(len(starts)) / labelsAcross)
	newDay := func(i int) bool { return i == 0 || starts[i].YearDay() != starts[i-1].YearDay() }
	oneDay := starts[0].Format(time.DateOnly) == starts[len(starts)-1].Format(time.DateOnly)
	span := starts[len(starts)-1].Sub(starts[0])
	months, weeks := span > 100*wholeDay, span > 15*wholeDay
	week := func(i int) int {
		_, number := starts[i].ISOWeek()
		return number
	}
	for i, t := range starts {
		clock := corridor.Clock(t)
		round := clock%step < width && step < wholeDay
		switch {
		case months && i > 0 && t.Month() != starts[i-1].Month():
			marks = append(marks, output.Mark{At: float64(i), Label: t.Format("Jan 2006")})
		case months || weeks && (i == 0 || week(i) == week(i-1)):
		case newDay(i) && !oneDay && (i > 0 || clock < width || step >= 6*time.Hour):
			marks = append(marks, output.Mark{At: float64(i), Label: t.Format("Mon 2 Jan")})
		case round:
			marks = append(marks, output.Mark{At: float64(i) - float64(clock%step)/float64(width), Label: clockText(clock.Truncate(step)), Minor: true})
		}
	}
	return slices.DeleteFunc(marks, func(m output.Mark) bool { return m.At < 0 })
}

// usualShare is the share of the days that must have a reading, for their median to be called
// usual. It is a judgement: the rare readings of a quiet street at night are mostly noise.
const usualShare = 0.25

// usualDay has a column for each part of the day, with the ticks of every date.
func (c *corridorReader) usualDay() timeAxis {
	width, times := max(c.history.Settings().Interval, 5*time.Minute), c.times()
	dates := len(slices.Compact(mapSlice(times, func(t time.Time) string { return t.Format(time.DateOnly) })))
	axis := timeAxis{sumUp: medianOf, leastShare: usualShare, subtitle: fmt.Sprintf("The usual day: the median of %s, %s", counted(dates, "day"), c.periodText())}
	var starts []time.Time
	add := func(start time.Duration, ticks []int) {
		axis.columns, starts = append(axis.columns, ticks), append(starts, time.Time{}.Add(start%wholeDay))
	}
	slots := corridor.ByTimeOfDay(times, width)
	for i, slot := range slots {
		if i > 0 {
			previous := slots[i-1].Start
			gap := (slot.Start - previous + wholeDay) % wholeDay
			if gap > width && c.filter.Hours != "" && gap >= width+timeOfDayWidth {
				axis.breaks, gap = append(axis.breaks, len(starts)), 0
			}
			for passed := width; passed < gap; passed += width {
				add(previous+passed, nil)
			}
		}
		add(slot.Start, slot.Ticks)
	}
	axis.marks = timeMarks(starts, width)
	return axis
}

// periodText is the period as a picture's reader would say it.
func (c *corridorReader) periodText() string {
	const date = "Mon 2 Jan 2006"
	from, last := c.ticks[0].Time, c.ticks[len(c.ticks)-1].Time
	end := last.Add(c.history.Settings().Interval)
	text := from.Format(date) + " to " + last.Format(date)
	switch {
	case from.Format(date) == last.Format(date):
		text = from.Format(date+", 15:04") + " to " + strings.Replace(end.Format("15:04"), "00:00", "24:00", 1)
	case c.filter.Hours == "" && end.Sub(from) < 2*wholeDay:
		text = from.Format(date+", 15:04") + " to " + end.Format(date+", 15:04")
	}
	if !c.filter.All() {
		text += ", " + c.filter.String()
	}
	return text + " (" + from.Location().String() + ")"
}

func meanOf(sample []float32) float64 {
	sum := 0.0
	for _, x := range sample {
		sum += float64(x)
	}
	return sum / float64(len(sample))
}

func medianOf(sample []float32) float64 {
	slices.Sort(sample)
	return corridor.Percentile(sample, 50)
}
