package query

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/output"
)

// layOutTables shows the network, and then the rows that were asked for.
func (r *performanceRequest) layOutTables(a *answer, p *PerformanceAnswer) {
	title := fmt.Sprintf("The network %s (%s, %s)", p.String(), counted(p.DaysCovered, "day"), strings.ToLower(counted(p.Total.Measured, "measured segment")))
	if p.DelayBelow != nil {
		speed, unit := a.units.Convert(r.delayBelow, "km/h")
		title += fmt.Sprintf(", with delay below %v %s", output.Brief(speed), unit)
	}
	if p.Versus == nil {
		a.addFigureTables(title, nil, []performanceRow{{figures: &p.Total}})
	} else {
		title += fmt.Sprintf(",\nversus %s (%s)", p.Versus.String(), counted(p.Versus.DaysCovered, "day"))
		a.addFigureTables(title, []string{"period"}, []performanceRow{{keys: []any{"this"}, figures: &p.Total}, {keys: []any{"versus"}, figures: &p.Versus.Total}})
		a.addChangeTable("The average day, and its spread from day to day", nil, []performanceRow{{changes: p.Changes}}, "")
	}
	if r.by == "network" {
		return
	}
	keys, rows := performanceRows(r.by, p, a.net)
	title = "By " + strings.Replace(r.by, "-", " and ", 1)
	if r.by == "segment" || r.by == "road" {
		rows = slices.DeleteFunc(rows, func(row performanceRow) bool { return row.figures.Measured == 0 })
		rows = rows[:a.listed(r.top, len(rows), r.by+"s")]
	}
	if len(rows) == 0 && r.by == "road" {
		a.addNote("No measured segment has the name of a road.")
	}
	a.addFigureTables(title, keys, rows)
	a.addChangeTable(title+", the average day", keys, rows, p.RankedBy)
}

// addFigureTables adds a table of delay and reliability and one of counts, each with the
// columns that some row has.
func (a *answer) addFigureTables(title string, keys []string, rows []performanceRow) {
	has := func(c column[Figures]) bool {
		return c.heading != "" && slices.ContainsFunc(rows, func(row performanceRow) bool { return c.of(row.figures) != nil })
	}
	tables := [][]column[Figures]{slices.Concat(ofFlow[1:], reliabilityColumns), slices.Concat(ofFlow[:1], ofCounts)}
	if !slices.ContainsFunc(ofCounts, has) || !slices.ContainsFunc(ofFlow[2:], has) {
		tables = [][]column[Figures]{allColumns}
	}
	for i, columns := range tables {
		columns = slices.DeleteFunc(slices.Clone(columns), func(c column[Figures]) bool { return !has(c) })
		sheet := output.Sheet{Title: []string{title, ""}[i], Columns: slices.Clone(keys)}
		for _, c := range columns {
			sheet.Columns = append(sheet.Columns, c.heading)
		}
		for _, row := range rows {
			cells := slices.Clone(row.keys)
			for _, c := range columns {
				cells = append(cells, c.of(row.figures))
			}
			sheet.Add(cells...)
		}
		sheet = sheet.In(a.units, a.Measure) // before the rounding, which makes text of the cells
		for r, cells := range sheet.Rows {
			for j, c := range columns {
				cells[len(keys)+j] = fixed(cells[len(keys)+j], c.decimals)
			}
			if i == 0 {
				sheet.Rows[r] = append(cells, percentText(rows[r].figures.Missing, "%.1f%%"))
			}
		}
		if i == 0 {
			sheet.Columns = append(sheet.Columns, "missing")
		}
		a.tables = append(a.tables, sheet)
	}
}

// addChangeTable lists the changes of one figure, or of all if field is empty. It adds nothing if there are none.
func (a *answer) addChangeTable(title string, keys []string, rows []performanceRow, field string) {
	sheet := output.Sheet{Title: title, Columns: slices.Concat(keys, []string{"figure", "this", "spread", "versus", "spread", "change", "verdict"})}
	for _, row := range rows {
		for _, c := range flowColumns {
			change := changeOf(row.changes, c.field)
			if change == nil || c.field != cmp.Or(field, c.field) {
				continue
			}
			factor, name := 1.0, c.heading
			if c.field == "vehicle_km" {
				factor, name = a.units.Convert(1, "km")
				name = "vehicle " + name
			}
			cell := func(x *float64) any {
				if x == nil {
					return nil
				}
				return fixed(*x*factor, c.decimals)
			}
			sheet.Add(append(slices.Clone(row.keys), name, cell(&change.This.Mean), cell(change.This.Spread),
				cell(&change.Versus.Mean), cell(change.Versus.Spread), percentText(change.Share, "%+.1f%%"), change.Verdict)...)
		}
	}
	if len(sheet.Rows) > 0 {
		a.tables = append(a.tables, sheet)
	}
}

// fixed writes a cell that is a number with this many decimals.
func fixed(cell any, decimals int) any {
	if x, ok := cell.(float64); ok {
		return strconv.FormatFloat(math.Round(x*math.Pow10(decimals))/math.Pow10(decimals), 'f', decimals, 64) // a half goes up
	}
	return cell
}

func percentText(share *float64, format string) any {
	if share == nil {
		return nil
	}
	return fmt.Sprintf(format, 100**share)
}
