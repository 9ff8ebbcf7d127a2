package layout

import (
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// sample is some rows of a table, by which guesses from its names are checked.
type sample []table.Row

// MissingWords are the words that programs write for a missing value.
var MissingWords = []string{"na", "n/a", "#n/a", "nan", "null", "none", "nil", "missing", "-", "--", "?", ".", `\N`}

// cells returns the cells of a column that hold something.
func (rows sample) cells(column int) (cells []string) {
	for _, row := range rows {
		if cell := row.Cell(column); cell != "" && !slices.Contains(MissingWords, strings.ToLower(cell)) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// mostly reports whether over half of the cells that a column fills pass a test.
func (rows sample) mostly(column int, test func(cell string) bool) bool {
	cells := rows.cells(column)
	filled := len(cells)
	return 2*len(slices.DeleteFunc(cells, test)) < filled
}

// distinct returns how many different values a column has.
func (rows sample) distinct(column int) int {
	return len(slices.Compact(slices.Sorted(slices.Values(rows.cells(column)))))
}

// firsts returns the rows that differ from all earlier ones in some columns.
func (rows sample) firsts(columns []int) (firsts sample) {
	seen := map[string]bool{}
	for _, row := range rows {
		if key := keyOf(row, columns); !seen[key] {
			seen[key], firsts = true, append(firsts, row)
		}
	}
	return firsts
}

// repeats counts the rows that equal an earlier one in all of some columns.
func (rows sample) repeats(columns ...int) int { return len(rows) - len(rows.firsts(columns)) }

// unique reports whether some columns tell the rows apart. One row in five may repeat
// another, which allows for doubled rows and is well below the half that two detectors give.
func (rows sample) unique(columns ...int) bool { return 5*rows.repeats(columns...) <= len(rows) }

func keyOf(row table.Row, columns []int) string {
	var key strings.Builder
	for _, at := range columns {
		key.WriteString(row.Cell(at))
		key.WriteByte(0)
	}
	return key.String()
}

// roughNumber reads a number without settling the file's decimal mark, or returns NaN.
func roughNumber(cell string) float64 {
	if x := table.Number(strings.Replace(cell, ",", ".", 1)); !math.IsNaN(x) {
		return x
	}
	return table.Number(numberMarks.Replace(cell))
}

var numberMarks = strings.NewReplacer(",", "", "'", "", " ", "")

func isNumber(cell string) bool { return !math.IsNaN(roughNumber(cell)) }

func isWhole(cell string) bool { x := roughNumber(cell); return x == math.Trunc(x) }

// wholeIn returns a test for the whole numbers of a range.
func wholeIn(least, most float64) func(string) bool {
	return func(cell string) bool { x := roughNumber(cell); return x == math.Trunc(x) && x >= least && x <= most }
}

// isDated reports whether a cell is a date, with or without a time of day.
func (s *logTable) isDated(cell string) bool {
	_, err := s.times.Parse(cell)
	return !errors.Is(err, stamp.ErrMalformed)
}

// isWrittenDate is isDated for cells that cannot be ids or values.
func (s *logTable) isWrittenDate(cell string) bool {
	return math.IsNaN(table.Number(cell)) && s.isDated(cell)
}

// isClock reports whether a cell is a time of day such as 8:15, with no date.
func (s *logTable) isClock(cell string) bool {
	_, err := s.times.ParseAt("2000-01-01", cell)
	return err == nil && strings.Contains(cell, ":") && !hasDate(cell)
}

// timeColumns returns the columns that make up a row's time.
func (p *columnRoles) timeColumns() (columns []int) {
	for _, role := range []string{"time", "end", "year", "month", "date", "hour", "minute"} {
		if p.has(role) {
			columns = append(columns, p.at(role))
		}
	}
	return columns
}

// deepRows is the size of a deep sample. It holds two times of a feed of a few thousand
// detectors, and takes some milliseconds to read.
const deepRows = 10_000

// deepSample returns rows that show whether the table has several rows for one time. If
// its first rows do not, as when it is sorted by detector, the rest is searched for more
// rows of their times.
func (s *logTable) deepSample() sample {
	if s.deep != nil {
		return s.deep
	}
	times, seen := s.timeColumns(), map[string]bool{}
	limit := max(len(s.first), min(deepRows, 50*deepRows/len(s.header.Names))) // fewer of long rows
	s.prescan(func(row table.Row) bool {
		key := keyOf(row, times)
		if len(s.deep) < limit || seen[key] {
			seen[key] = true
			s.deep = append(s.deep, table.Row{Place: row.Place, Cells: slices.Clone(row.Cells)})
		}
		return len(s.deep) < limit || len(s.deep) < 2*limit && 2*len(seen) > len(s.deep)
	})
	return s.deep
}

// regular reports whether the rows that share a value of a column follow each other at one
// step, as the readings of a detector do. With table.Absent, all rows are one series.
func (s *logTable) regular(rows sample, column int) bool {
	trial := *s // so that the order of dates and any warnings are left to the real reading
	trial.description, trial.times = &Description{}, s.newParser()
	trial.Reader = &Reader{Options: s.Options}
	trial.Earlier.DateOrder = stamp.DayFirst // the steps within a day are the same in any order
	timeOf, err := trial.anyTimeReader()
	if err != nil {
		return false
	}
	series := map[string][]int64{}
	for _, row := range rows {
		if t, err := timeOf(row); err == nil {
			series[row.Cell(column)] = append(series[row.Cell(column)], t.Milli)
		}
	}
	steps, total := map[time.Duration]int{0: 0}, 0
	for _, times := range series {
		slices.Sort(times)
		for i := 1; i < len(times); i++ {
			steps[(time.Duration(times[i]-times[i-1])*time.Millisecond).Round(10*time.Second)]++ // pollers wander by seconds
			total++
		}
	}
	steps[0] = 0
	return 2*total >= len(rows) && 2*slices.Max(slices.Collect(maps.Values(steps))) > total
}
