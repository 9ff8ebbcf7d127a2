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

// maxElapsed is the most seconds from the start that a time may be: over a century.
const maxElapsed = 1 << 32

// prescan reads the table from its start, in a separate pass, for as long as visit
// returns true. It ignores errors, which the main pass will meet and report.
func (s *logTable) prescan(visit func(table.Row) (more bool)) {
	t, err := s.open()
	if err != nil {
		return
	}
	defer t.Close()
	_ = t.Each(func(row table.Row) error {
		if !visit(row) {
			return errStopScan
		}
		return nil
	})
}

var errStopScan = errors.New("seen enough")

// findUnnamedTime takes the first column for the time if it starts with a date.
func (s *logTable) findUnnamedTime() {
	s.prescan(func(row table.Row) bool {
		_, err := s.times.Parse(row.Cells[0])
		if (err == nil || errors.Is(err, stamp.ErrOrder)) && !s.used(0) && strings.ContainsAny(row.Cells[0], "-/:") {
			s.roles["time"] = 0
		}
		return false
	})
}

// parseWithOrder calls read, which parses a date. If the date could be day-first or
// month-first, it looks in the column for a date that can be only one of them, and
// calls read again with that order, or else with the order of earlier logs.
func (s *logTable) parseWithOrder(row table.Row, column int, read func() error) error {
	err := read()
	if errors.Is(err, stamp.ErrOrder) && s.times.Order == stamp.Undecided {
		var order stamp.Order
		s.prescan(func(row table.Row) bool {
			order = stamp.OrderOf(row.Cells[column])
			return order == stamp.Undecided
		})
		order = cmp.Or(order, s.Earlier.DateOrder)
		if order == stamp.Undecided {
			return row.Errorf("%s may be day-first or month-first, and no date in the file settles it; pass --date-order dmy or --date-order mdy",
				table.Quote(row.Cells[column]))
		}
		s.times.Order, s.description.DateOrder = order, order
		err = read()
	}
	if err != nil {
		return row.Errorf("%s %w", table.Quote(row.Cells[column]), err)
	}
	if s.times.Order == stamp.Undecided && !yearFirst(row.Cells[column]) {
		if order := stamp.OrderOf(row.Cells[column]); order != stamp.Undecided {
			s.times.Order, s.description.DateOrder = order, order
		}
	}
	return nil
}

// yearFirst is a cheap test for the commonest times, which start with the year and so
// cannot show the order of day and month.
func yearFirst(text string) bool { return len(text) > 4 && !strings.ContainsAny(text[:4], "/-. ") }

// timeReader returns a function that says when a row's period starts.
func (s *logTable) timeReader() (func(table.Row) (stamp.Time, error), error) {
	if !s.Start.IsZero() && s.has("time", "end", "date") {
		if s.has("time") && !s.has("date") && s.countsSeconds() {
			return s.elapsedTimes(), nil
		}
		s.description.warnf("it has times of its own, so --start does not apply to it")
	}
	switch {
	case s.has("time") || s.has("date") && !s.has("end"):
		return s.writtenTimes(s.at("time")), nil
	case s.has("end"):
		endOf := s.writtenTimes(s.at("end"))
		s.description.Period = s.period(endOf)
		return func(row table.Row) (stamp.Time, error) {
			t, err := endOf(row)
			t.Milli -= s.description.Period.Milliseconds()
			t.Later -= s.description.Period.Milliseconds()
			return t, err
		}, nil
	case !s.Snapshot.IsZero():
		s.description.Untimed = true
		return func(table.Row) (stamp.Time, error) { return stamp.Time{Milli: s.Snapshot.UnixMilli()}, nil }, nil
	case s.Start.IsZero() || s.Interval <= 0:
		return nil, fmt.Errorf("%v: %w among %s; name it with --columns time=NAME, or give --start and --interval",
			s.header.Place, ErrNoTime, table.QuoteSome(s.header.Names))
	default:
		s.description.Period = s.Interval
		return func(table.Row) (stamp.Time, error) {
			s.untimedRows++
			return stamp.Time{Milli: s.Start.UnixMilli() + int64(s.untimedRows-1)*s.Interval.Milliseconds()}, nil
		}, nil
	}
}

// countsSeconds reports whether the first cell of the time column is a number that is
// not a date or a Unix time.
func (s *logTable) countsSeconds() (counts bool) {
	s.prescan(func(row table.Row) bool {
		cell := row.Cells[s.at("time")]
		_, err := s.times.Parse(cell)
		counts = err != nil && s.table.Number(cell) >= 0
		return false
	})
	return counts
}

// elapsedTimes reads the time column as seconds from the start.
func (s *logTable) elapsedTimes() func(table.Row) (stamp.Time, error) {
	column := s.at("time")
	s.description.warnf("the numbers in %s are taken as seconds from --start", table.Quote(s.header.Names[column]))
	return func(row table.Row) (stamp.Time, error) {
		seconds := s.table.Number(row.Cells[column])
		if !(seconds >= 0 && seconds < maxElapsed) {
			return stamp.Time{}, row.Errorf("%s is not a number of seconds", table.Quote(row.Cells[column]))
		}
		return stamp.Time{Milli: s.Start.UnixMilli() + int64(math.Round(seconds*1000))}, nil
	}
}

// writtenTimes reads the time in a column, with the date, hour and minute columns if
// there are any.
func (s *logTable) writtenTimes(column int) func(table.Row) (stamp.Time, error) {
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
			err = s.parseWithOrder(row, column, func() (err error) { t, err = s.times.Parse(text); return err })
			return t, err
		}
		if minute != table.Absent {
			text = fmt.Sprintf("%s:%02s", text, row.Cells[minute])
		}
		err = s.parseWithOrder(row, date, func() (err error) {
			if t, err = s.times.ParseAt(row.Cells[date], text); err != nil {
				return fmt.Errorf("with %s %w", table.Quote(text), err)
			}
			return nil
		})
		return t, err
	}
}

// hasDate reports whether a text is a date and time, and not only a time of day.
// Spreadsheets give a time of day the date 1899-12-30, which does not count.
func hasDate(text string) bool {
	return len(text) >= len("1/2/06 8:00")-1 && !strings.Contains(text[:3], ":") && !strings.HasPrefix(text, "1899-")
}

// period returns the commonest step between the times in the table.
func (s *logTable) period(timeOf func(table.Row) (stamp.Time, error)) time.Duration {
	const enough = 200 // distinct times; a judgement that outvotes a few gaps without a pass over the whole file
	seen := map[int64]bool{}
	s.prescan(func(row table.Row) bool {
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
		s.description.warnf("its end times do not show how long a period is, so it is taken as %v; --count-period sets it", quarterHour)
	}
	return cmp.Or(time.Duration(best)*time.Millisecond, s.Period, quarterHour)
}
