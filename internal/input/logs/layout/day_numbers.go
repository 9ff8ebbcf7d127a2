package layout

import (
	"math"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/input/table"
)

// isDayNumber reports whether a cell could be a spreadsheet's count of days, from 1980 to 2099.
func isDayNumber(cell string) bool { x := roughNumber(cell); return x >= 29221 && x < 73051 }

// countsDays reports whether a column holds a spreadsheet's day numbers. The seconds of a
// day or of a simulation can be as large, but they are whole or far apart.
func (s *logTable) countsDays(column int) bool {
	if !s.first.mostly(column, isDayNumber) {
		return false
	}
	if column == s.at("date") {
		return true
	}
	var before float64
	step := math.Inf(1)
	changes := 0
	s.prescan(func(row table.Row) bool {
		if x := roughNumber(row.Cells[column]); isDayNumber(row.Cells[column]) && x != before {
			step, before = min(step, math.Abs(x-before)), x
			changes++
		}
		return changes < minSeriesRows
	})
	return step < 0.5 || changes == 1 && before != math.Trunc(before)
}

// clockOfFraction returns the time of day that the fraction of a number stands for. It is
// a whole minute if the digits allow that, as 0.3333 does, and otherwise a whole second.
func clockOfFraction(cell string) string {
	const day = float64(24 * time.Hour)
	_, fraction := math.Modf(roughNumber(cell))
	exact := time.Duration(fraction * day)
	clock := exact.Round(time.Minute)
	decimals := len(cell) - 1 - strings.LastIndexAny(cell, ".,")
	if (clock - exact).Abs() > time.Duration(day*math.Pow10(-decimals)) {
		clock = exact.Round(time.Second)
	}
	if clock == 24*time.Hour {
		return "24:00"
	}
	return time.Time{}.Add(clock).Format(time.TimeOnly)
}

// isFraction reports whether a cell could be a time of day as a spreadsheet stores it.
func isFraction(cell string) bool { x := roughNumber(cell); return x >= 0 && x < 1 }
