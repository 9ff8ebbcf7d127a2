package query

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/road"
)

// unheardInTable keeps detectors that never worked from burying those that
// have just failed.
const unheardInTable = 20

func (a *Answer) layOutHealth(c Checkup, title string, whenColumns []string, when ...any) {
	table := sheet{
		title: fmt.Sprintf("%s: %d ok, %d no-data, %d stuck, %d implausible, %d unmeasured",
			title, c.Counts.OK, c.Counts.NoData, c.Counts.Stuck, c.Counts.Implausible, c.Counts.Unmeasured),
		columns: []string{"segment", "road", "status", "since", "value"},
	}
	if a.Page != nil {
		table.columns = append(table.columns, "until", "spells", "minutes")
	}
	a.sheet.columns = slices.Concat(whenColumns, table.columns)
	unheard := 0
	for _, f := range c.Segments {
		cells := []any{f.ID, f.Road, f.Status, f.Since, optional(f.Value), nil, f.Spells, f.Minutes}
		if !f.Until.IsZero() {
			cells[5] = f.Until
		}
		cells = cells[:len(table.columns)]
		if f.Value == nil {
			unheard++
		}
		if f.Value != nil || unheard <= unheardInTable {
			table.add(nil, cells...)
		}
		a.sheet.add([]road.Segment{f.segment}, slices.Concat(when, cells)...)
	}
	a.tables = []sheet{table}
	if more := unheard - unheardInTable; more > 0 {
		a.tables = append(a.tables, sheet{title: fmt.Sprintf("Not shown: %d more that never had a reading. The other formats list them all.", more)})
	}
}
