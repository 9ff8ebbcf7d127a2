package layout

import (
	"slices"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// exportColumns are those that "tailback export" always writes.
var exportColumns = []string{"time", "segment", "level", "block", "partition"}

// isExport reports whether the table is the export of a history.
func (p *columnRoles) isExport() bool {
	return !slices.ContainsFunc(exportColumns, func(name string) bool { return p.find(name) == table.Absent })
}

// exportValues corrects the columns found in an export. Its values are metric, with
// volumes per hour. Its levels are readings only of the measures whose levels are their
// values, and are offered only if it has nothing better.
func (p *columnRoles) exportValues(found []valueColumn, want road.Measure, d *Description) []valueColumn {
	level := p.find("level")
	if at := p.find("index"); at != table.Absent {
		found = append(found, valueColumn{Value: Value{Measure: road.Index}, at: at})
	}
	if p.has("value") && p.at("value") != level {
		named, _ := valueNamed(p.folded[p.at("value")])
		found = append(found, p.columnOf("value", named.Measure))
	}
	var measured []valueColumn
	for _, v := range found {
		v.SpeedUnit, v.Hourly = KMH, v.Measure == road.Volume
		if v.at != level {
			measured = append(measured, v)
		}
	}
	has := func(m road.Measure) bool {
		return slices.ContainsFunc(measured, func(v valueColumn) bool { return v.Measure == m })
	}
	switch {
	case p.at("value") != level && (has(want) || want == "" && len(measured) > 0):
		return measured
	case want == road.Speed || want == road.TravelTime || want == road.Volume:
		d.Unfit = p.header.Errorf("this is an export, whose levels are not readings of %s; \"tailback rebuild\" derives a new history "+
			"from the one that was exported, and \"export --with %[1]s\" writes its values", want)
		if len(measured) > 0 && p.at("value") != level {
			return measured
		}
	case p.at("value") != level && want == road.Density && has(road.Speed) && has(road.Volume):
		return measured
	}
	return append(measured, valueColumn{at: level})
}
