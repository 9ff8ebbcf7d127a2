package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// chooseValues sets the values of a long table in d, and returns the column of each.
// The chosen one comes first, and takes the role "value".
func (p *columnRoles) chooseValues(want road.Measure, d *Description) ([]int, error) {
	found := p.values()
	for _, role := range MeasureRoles {
		if p.has(role) && role != string(FreeSpeed) {
			found = append(found, p.columnOf(role, road.Measure(role)))
		}
	}
	if p.isExport() {
		found = p.exportValues(found, want, d)
	}
	slices.SortStableFunc(found, compareColumns)
	p.guessFreeSpeed(found)
	p.preferSpeed(found)
	d.ChosenByUser = p.has("value")
	chosen, err := p.chooseValue(found, want, d)
	if err != nil {
		return nil, err
	}
	p.roles["value"] = chosen.at
	if _, err := p.header.Find(p.header.Names[chosen.at]); err != nil {
		return nil, err
	}
	if p.has(string(FreeSpeed)) {
		found = append(found, p.columnOf(string(FreeSpeed), FreeSpeed))
	}
	var columns []int
	for i, v := range append([]valueColumn{chosen}, found...) {
		v.Column = p.header.Names[v.at]
		if i > 0 && (v.Measure == "" || d.Has(v.Measure)) {
			continue
		} else if _, err := p.header.Find(v.Column); err != nil {
			d.warnf("several columns are named %s, so none of them is read", table.Quote(v.Column))
			continue
		}
		if speed := d.position(road.Speed); v.Measure == FreeSpeed && speed >= 0 {
			v.SpeedUnit = cmp.Or(v.SpeedUnit, d.Values[speed].SpeedUnit)
		}
		d.Values, columns = append(d.Values, v.Value), append(columns, v.at)
	}
	return columns, nil
}

// columnOf describes the column that the user gave a role. It outranks any with a usual name.
func (p *columnRoles) columnOf(role string, m road.Measure) valueColumn {
	at := p.at(role)
	return valueColumn{Value: Value{Measure: m, SpeedUnit: speedUnitOf(p.folded[at])}, at: at, rank: -1}
}

// speedUnitOf returns the unit that a column's folded name gives, or 0.
func speedUnitOf(name string) float64 {
	for _, unit := range []string{"kmph", "kmh", "kph", "mph"} {
		if strings.HasSuffix(name, unit) {
			return speedUnits[unit]
		}
	}
	v, _ := valueNamed(name)
	return v.SpeedUnit
}

// chooseValue picks the column that best fits the wanted measure, from those found, best first.
func (p *columnRoles) chooseValue(found []valueColumn, want road.Measure, d *Description) (valueColumn, error) {
	var names []string
	for _, v := range found {
		names = append(names, p.header.Names[v.at])
	}
	wanted := slices.IndexFunc(found, func(v valueColumn) bool { return v.Measure == want })
	several := slices.ContainsFunc(found, func(v valueColumn) bool { return v.Measure != found[0].Measure })
	switch unassigned := p.unassigned(); {
	case p.has("value"):
		if same := slices.IndexFunc(found, func(v valueColumn) bool { return v.at == p.at("value") }); same >= 0 {
			return found[same], nil
		}
		named, _ := valueNamed(p.folded[p.at("value")])
		return p.columnOf("value", named.Measure), nil
	case wanted >= 0:
		return found[wanted], nil
	case len(found) == 0 && len(unassigned) == 1:
		d.warnf("the values are taken from %s, the only other column", table.Quote(p.header.Names[unassigned[0]]))
		p.roles["value"] = unassigned[0]
		return p.columnOf("value", ""), nil
	case len(found) == 0:
		return valueColumn{}, p.missingColumn("value")
	case found[0].Measure == "":
	case want == "" && several:
		d.warnf("of the value columns %s, levels come from the first; --measure picks another", table.QuoteSome(names))
	case want != "" && (several || p.has(string(found[0].Measure))):
		d.Unfit = cmp.Or(d.Unfit, p.header.Errorf("none of the value columns %s holds %s; name one with --columns value=NAME", table.QuoteSome(names), want))
	}
	return found[0], nil
}
