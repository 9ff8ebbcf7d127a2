package layout

import (
	"cmp"
	"errors"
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

// timeFunc says when a row's period starts.
type timeFunc func(table.Row) (stamp.Time, error)

// timeReader returns a timeFunc that counts bad times and does not fail for them.
func (s *logTable) timeReader() (timeFunc, error) {
	timeOf, err := s.anyTimeReader()
	return func(row table.Row) (stamp.Time, error) {
		t, err := timeOf(row)
		return s.tolerate(row.Place, t, err)
	}, err
}

func (s *logTable) anyTimeReader() (timeFunc, error) {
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
	case s.has("segment", "site") && (s.Interval > 0 || s.untimedRows == 0):
		return s.snapshotTime()
	case s.Start.IsZero() || s.Interval <= 0:
		return nil, s.needsStart()
	default:
		s.description.Period = s.Interval
		return func(table.Row) (stamp.Time, error) {
			s.untimedRows++
			return stamp.Time{Milli: s.Start.UnixMilli() + int64(s.untimedRows-1)*s.Interval.Milliseconds()}, nil
		}, nil
	}
}

// snapshotTime gives all the rows of a long table one time. The first such file is at the
// start, and each further one is an interval later.
func (s *logTable) snapshotTime() (timeFunc, error) {
	when := s.Start.Add(time.Duration(s.untimedRows) * s.Interval)
	s.untimedRows++
	s.description.warnf("it has no time column, so all its readings are taken to be of %s", when.In(s.Zone).Format(time.RFC3339))
	return func(table.Row) (stamp.Time, error) { return stamp.Time{Milli: when.UnixMilli()}, nil }, nil
}

// isSnapshot reports whether a long table with no times can be given the time of --start.
// A file that was merely found in a folder must also name its values, or it may list sites.
func (s *logTable) isSnapshot() bool {
	return !s.Start.IsZero() && (!s.file.Listed || s.hasValues()) &&
		s.deepSample().unique(s.at("segment"), s.at("site"), s.at("detector"), s.at("approach"))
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
func (s *logTable) elapsedTimes() timeFunc {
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

// period returns the commonest step between the times in the table.
func (s *logTable) period(timeOf timeFunc) time.Duration {
	const enough = 200 // distinct times; a judgement that outvotes a few gaps without a pass over the whole file
	seen, bad := map[int64]bool{}, 0
	s.prescan(func(row table.Row) bool {
		if t, err := timeOf(row); err == nil && t.Kind != stamp.Skipped {
			seen[t.Milli] = true
		} else if err != nil && !s.repeatsHeader(row) {
			bad++
		}
		return len(seen) < enough && bad < hopelessRows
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
