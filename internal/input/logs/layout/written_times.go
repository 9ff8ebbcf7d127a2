package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// writtenTimes reads the time in a column, with the columns of the date and its parts if
// there are any.
func (s *logTable) writtenTimes(column int) timeFunc {
	date, minute := s.at("date"), s.at("minute")
	if column == table.Absent {
		column = s.at("hour")
	}
	if column == table.Absent && !s.has("year") {
		column, date = date, table.Absent
	}
	if s.countsDays(column) {
		return s.dayNumbers(column)
	}
	dateOf, clockOf := s.dateReader(), s.clockReader(column)
	return func(row table.Row) (t stamp.Time, err error) {
		text := clockOf(row)
		if date == table.Absent || hasDate(text) {
			err = s.parseWithOrder(row, column, func() (err error) { t, err = s.times.Parse(text); return err })
			return t, err
		}
		if minute != table.Absent {
			text = fmt.Sprintf("%s:%02s", normalizeNumber(text), normalizeNumber(row.Cells[minute]))
		}
		err = s.parseWithOrder(row, date, func() (err error) {
			if t, err = s.times.ParseAt(dateOf(row), text); err != nil {
				return fmt.Errorf("with %s %w", table.Quote(text), err)
			}
			return nil
		})
		return t, err
	}
}

// dayNumbers reads a column of a spreadsheet's day numbers.
func (s *logTable) dayNumbers(column int) timeFunc {
	s.description.warnf("the numbers in %s are taken as a spreadsheet's days since 1899-12-30; if they are seconds, pass --start",
		table.Quote(s.header.Names[column]))
	return func(row table.Row) (t stamp.Time, err error) {
		cell := row.Cells[column]
		err = s.parseWithOrder(row, column, func() (err error) {
			if isDayNumber(cell) {
				t, err = s.times.ParseAt(strings.Replace(cell, ",", ".", 1), clockOfFraction(cell))
			} else {
				t, err = s.times.Parse(cell)
			}
			return err
		})
		return t, err
	}
}

// dateReader returns a function that gives a row's date as one text.
func (s *logTable) dateReader() func(table.Row) string {
	year, month, day := s.at("year"), s.at("month"), s.at("date")
	if year == table.Absent || month == table.Absent {
		return func(row table.Row) string { return row.Cell(day) }
	}
	return func(row table.Row) string {
		return stamp.JoinDate(normalizeNumber(row.Cells[year]), normalizeNumber(row.Cells[month]), normalizeNumber(row.Cell(day)))
	}
}

var clockRange = regexp.MustCompile(`^(\d\d?:\d\d) ?[-–] ?(\d\d?:\d\d)$`)

// clockReader returns a function that gives a row's time as text. It makes a time of day of
// a spreadsheet's fraction of a day, and of a period such as 08:00-08:15.
func (s *logTable) clockReader(column int) func(table.Row) string {
	cells := s.first.cells(column)
	switch {
	case column == table.Absent:
		return func(table.Row) string { return "0" }
	case len(cells) > 0 && s.first.mostly(s.at("date"), isDayNumber) && column != s.at("hour") &&
		!slices.ContainsFunc(cells, func(cell string) bool { return !isFraction(cell) }):
		return func(row table.Row) string {
			if cell := row.Cells[column]; isFraction(cell) {
				return clockOfFraction(cell)
			}
			return row.Cells[column]
		}
	case s.has("date") && column != s.at("hour") && s.isSecondOfDay(column):
		return func(row table.Row) string {
			if cell := row.Cells[column]; wholeIn(0, secondsInDay)(cell) {
				seconds := int(roughNumber(cell))
				return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
			}
			return row.Cells[column]
		}
	case s.first.mostly(column, isClockRange):
		part := "$1"
		if column == s.at("end") {
			part = "$2"
		}
		return func(row table.Row) string { return clockRange.ReplaceAllString(row.Cells[column], part) }
	case column == s.at("hour"):
		return func(row table.Row) string { return strings.TrimSuffix(row.Cells[column], ".0") }
	default:
		return func(row table.Row) string { return row.Cells[column] }
	}
}

const secondsInDay = 86400

// isSecondOfDay reports whether a column holds the seconds since midnight: multiples of ten that
// differ, of which one is no time such as 0815 or 081500.
func (s *logTable) isSecondOfDay(column int) bool {
	cells := s.first.cells(column)
	fits := func(cell string) bool { return wholeIn(0, secondsInDay)(cell) && int(roughNumber(cell))%10 == 0 }
	noClock := func(cell string) bool { n := int(roughNumber(cell)); return n%100 >= 60 || n/100%100 >= 60 }
	return s.first.distinct(column) > 1 && !slices.ContainsFunc(cells, func(cell string) bool { return !fits(cell) }) && slices.ContainsFunc(cells, noClock)
}

// isClockRange tells a period of up to an hour from a time with an offset, as 08:00-05:00 is.
func isClockRange(cell string) bool {
	m := clockRange.FindStringSubmatch(cell)
	if m == nil {
		return false
	}
	from, _ := time.Parse("15:04", m[1]) // 24:00 fails, and gives midnight
	to, _ := time.Parse("15:04", m[2])
	minutes := ((to.Hour()-from.Hour()+24)*60 + to.Minute() - from.Minute()) % (24 * 60)
	return minutes > 0 && minutes <= 60
}

// hasDate reports whether a text is a date and time, and not only a time of day.
// Spreadsheets give a time of day the date 1899-12-30, which does not count.
func hasDate(text string) bool {
	return len(text) >= len("1/2/06 8:00")-1 && !strings.Contains(text[:3], ":") && !strings.HasPrefix(text, "1899-")
}

// refuseTimes returns the error for a table with too many bad times, and suggests another
// source of them.
func (s *logTable) refuseTimes() error {
	cause := s.bad.first
	if s.description.Rows > 1 {
		cause = fmt.Errorf("%w; the times of %d of %d rows cannot be read", cause, s.bad.rows, s.description.Rows)
	}
	if columns, _ := s.datedColumns(); len(columns) > 0 {
		return s.refuseWith(cause, Columns{"time": s.header.FlagName(columns[0])})
	}
	var flags map[string]string
	if s.Start.IsZero() && !s.has("date") && s.first.mostly(s.at("time"), isNumber) {
		cause, flags = fmt.Errorf("%w; with --start, numbers are read as seconds from that time", cause), map[string]string{"start": "TIME"}
	}
	return &Refusal{fmt.Errorf("%w%s", cause, s.listColumns()), flags}
}
