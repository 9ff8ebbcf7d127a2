package layout

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// quarterHour is the period over which SCATS counts.
const quarterHour = 15 * time.Minute

// maxElapsed is over a century of seconds.
const maxElapsed = 1 << 32

// scan reads the table afresh for as long as visit wants more. Faults are left
// for the reading proper to meet.
func (s *sheet) scan(visit func(table.Row) (more bool)) {
	t, err := s.open(s.file)
	if err != nil {
		return
	}
	defer t.Close()
	_ = t.Each(func(row table.Row) error {
		if !visit(row) {
			return errEnough
		}
		return nil
	})
}

var errEnough = errors.New("seen enough")

// findUnnamedTime takes the first column for the time if it starts with a date.
func (s *sheet) findUnnamedTime() {
	s.scan(func(row table.Row) bool {
		_, err := s.times.Parse(row.Cells[0])
		if (err == nil || errors.Is(err, stamp.ErrOrder)) && !s.used(0) && strings.ContainsAny(row.Cells[0], "-/:") {
			s.roles["time"] = 0
		}
		return false
	})
}

// parse calls read, and again if it needs the order of day and month, which the
// first date in the column that shows it then settles.
func (s *sheet) parse(row table.Row, column int, read func() error) error {
	err := read()
	if errors.Is(err, stamp.ErrOrder) && s.times.Order == stamp.Undecided {
		var order stamp.Order
		s.scan(func(row table.Row) bool {
			order = stamp.OrderOf(row.Cells[column])
			return order == stamp.Undecided
		})
		if order == stamp.Undecided {
			return row.Errorf("%s may be day-first or month-first, and no date in the file settles it; pass --date-order dmy or --date-order mdy",
				table.Quote(row.Cells[column]))
		}
		s.times.Order, s.about.DateOrder = order, order
		err = read()
	}
	if err != nil {
		return row.Errorf("%s %w", table.Quote(row.Cells[column]), err)
	}
	if s.times.Order == stamp.Undecided && !yearFirst(row.Cells[column]) {
		if order := stamp.OrderOf(row.Cells[column]); order != stamp.Undecided {
			s.times.Order, s.about.DateOrder = order, order
		}
	}
	return nil
}

// yearFirst is a quick look for the commonest times, which say nothing of order.
func yearFirst(text string) bool { return len(text) > 4 && !strings.ContainsAny(text[:4], "/-. ") }

// clock returns a function that says when a row's period starts.
func (s *sheet) clock() (func(table.Row) (stamp.Time, error), error) {
	if !s.Start.IsZero() && s.has("time", "end", "date") {
		if s.has("time") && !s.has("date") && s.countsSeconds() {
			return s.elapsed(), nil
		}
		s.about.doubtf("it has times of its own, so --start does not apply to it")
	}
	switch {
	case s.has("time") || s.has("date") && !s.has("end"):
		return s.written(s.at("time")), nil
	case s.has("end"):
		endOf := s.written(s.at("end"))
		s.about.Period = s.period(endOf)
		return func(row table.Row) (stamp.Time, error) {
			t, err := endOf(row)
			t.Milli -= s.about.Period.Milliseconds()
			t.Later -= s.about.Period.Milliseconds()
			return t, err
		}, nil
	case s.Start.IsZero() || s.Interval <= 0:
		return nil, fmt.Errorf("%v: %w among %s; name it with --columns time=NAME, or give --start and --interval",
			s.header.Place, ErrNoTime, table.QuoteSome(s.header.Names))
	default:
		s.about.Period = s.Interval
		return func(table.Row) (stamp.Time, error) {
			s.untimed++
			return stamp.Time{Milli: s.Start.UnixMilli() + int64(s.untimed-1)*s.Interval.Milliseconds()}, nil
		}, nil
	}
}

// countsSeconds reports whether the time column starts with a number that is no
// time by itself.
func (s *sheet) countsSeconds() (counts bool) {
	s.scan(func(row table.Row) bool {
		cell := row.Cells[s.at("time")]
		_, err := s.times.Parse(cell)
		counts = err != nil && s.table.Number(cell) >= 0
		return false
	})
	return counts
}

// elapsed reads the time column as seconds from the start.
func (s *sheet) elapsed() func(table.Row) (stamp.Time, error) {
	column := s.at("time")
	s.about.doubtf("the numbers in %s are taken as seconds from --start", table.Quote(s.header.Names[column]))
	return func(row table.Row) (stamp.Time, error) {
		seconds := s.table.Number(row.Cells[column])
		if !(seconds >= 0 && seconds < maxElapsed) {
			return stamp.Time{}, row.Errorf("%s is not a number of seconds", table.Quote(row.Cells[column]))
		}
		return stamp.Time{Milli: s.Start.UnixMilli() + int64(math.Round(seconds*1000))}, nil
	}
}

// written reads the time in a column, with the date, hour and minute columns if
// there are any.
func (s *sheet) written(column int) func(table.Row) (stamp.Time, error) {
	date, minute := s.at("date"), s.at("minute")
	if column == table.Absent {
		column = s.at("hour")
	}
	if column == table.Absent {
		column, date = date, table.Absent
	}
	return func(row table.Row) (t stamp.Time, err error) {
		text := row.Cells[column]
		if date == table.Absent || hasDate(text) {
			err = s.parse(row, column, func() (err error) { t, err = s.times.Parse(text); return err })
			return t, err
		}
		if minute != table.Absent {
			text = fmt.Sprintf("%s:%02s", text, row.Cells[minute])
		}
		err = s.parse(row, date, func() (err error) {
			t, err = s.times.ParseAt(row.Cells[date], text)
			if err != nil {
				return fmt.Errorf("with %s %w", table.Quote(text), err)
			}
			return nil
		})
		return t, err
	}
}

// hasDate tells a whole time from a time of day. A spreadsheet dates the latter
// to the start of its calendar.
func hasDate(text string) bool {
	return len(text) >= len("1/2/06 8:00")-1 && !strings.Contains(text[:3], ":") && !strings.HasPrefix(text, "1899-")
}

// period returns the commonest step between the times in the table.
func (s *sheet) period(timeOf func(table.Row) (stamp.Time, error)) time.Duration {
	const enough = 200
	seen := map[int64]bool{}
	s.scan(func(row table.Row) bool {
		if t, err := timeOf(row); err == nil && t.Kind != stamp.Skipped {
			seen[t.Milli] = true
		} else if err != nil && !s.repeatsHeader(row) {
			return false
		}
		return len(seen) < enough
	})
	times := slices.Sorted(maps.Keys(seen))
	steps, best := map[int64]int{}, int64(0)
	for i := 1; i < len(times); i++ {
		step := times[i] - times[i-1]
		if step > (24 * time.Hour).Milliseconds() {
			continue
		}
		steps[step]++
		if steps[step] > steps[best] || steps[step] == steps[best] && step < best {
			best = step
		}
	}
	if best == 0 && s.Period == 0 {
		s.about.doubtf("its end times do not show how long a period is, so it is taken as %v; --count-period sets it", quarterHour)
	}
	return cmp.Or(time.Duration(best)*time.Millisecond, s.Period, quarterHour)
}
