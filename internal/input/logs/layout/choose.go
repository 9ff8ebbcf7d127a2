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
func (s *logTable) chooseValues(want road.Measure, d *Description) ([]int, error) {
	found := s.values()
	for _, role := range MeasureRoles {
		if s.has(role) && role != string(FreeSpeed) {
			found = append(found, s.columnOf(role, road.Measure(role)))
		}
	}
	if s.isExport() {
		found = s.exportValues(found, want, d)
	}
	slices.SortStableFunc(found, compareColumns)
	s.guessFreeSpeed(found)
	s.preferSpeed(found)
	d.ChosenByUser = s.has("value")
	chosen, err := s.chooseValue(found, want, d)
	if err != nil {
		return nil, err
	}
	s.roles["value"] = chosen.at
	if _, err := s.header.Find(s.header.Names[chosen.at]); err != nil {
		return nil, err
	}
	if s.has(string(FreeSpeed)) {
		found = append(found, s.columnOf(string(FreeSpeed), FreeSpeed))
	}
	var columns []int
	for i, v := range append([]valueColumn{chosen}, found...) {
		v.Column = s.header.Names[v.at]
		if i > 0 && (v.Measure == "" || d.Has(v.Measure)) {
			continue
		} else if _, err := s.header.Find(v.Column); err != nil {
			d.warnf("several columns are named %s, so none of them is read", table.Quote(v.Column))
			continue
		}
		if speed := d.position(road.Speed); v.Measure == FreeSpeed && speed >= 0 {
			v.SpeedUnit = cmp.Or(v.SpeedUnit, d.Values[speed].SpeedUnit)
		}
		if v.rate && s.table.Format != table.DATEXData {
			v.Hourly = true
			d.warnf("going by its name, %s is in vehicles per hour; --columns volume=%s reads it as counts", table.Quote(v.Column), s.header.FlagName(v.at))
		}
		d.Values, columns = append(d.Values, v.Value), append(columns, v.at)
	}
	return columns, nil
}

// columnOf describes the column that the user gave a role. It outranks any with a usual name.
func (p *columnRoles) columnOf(role string, m road.Measure) valueColumn {
	at := p.at(role)
	said := meaningOf(p.header.Names[at])
	return valueColumn{at: at, rank: -1, Value: Value{
		Measure: m, SpeedUnit: cmp.Or(speedUnitOf(p.folded[at]), said.SpeedUnit), TimeUnit: said.TimeUnit, Hourly: hourlyInName.MatchString(p.header.Names[at]),
	}}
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
func (s *logTable) chooseValue(found []valueColumn, want road.Measure, d *Description) (valueColumn, error) {
	var names []string
	for _, v := range found {
		names = append(names, s.header.Names[v.at])
	}
	wanted := slices.IndexFunc(found, func(v valueColumn) bool { return v.Measure == want })
	several := slices.ContainsFunc(found, func(v valueColumn) bool { return v.Measure != found[0].Measure })
	switch unassigned := s.unassigned(); {
	case s.has("value"):
		if same := slices.IndexFunc(found, func(v valueColumn) bool { return v.at == s.at("value") }); same >= 0 {
			return found[same], nil
		}
		if named, ok := valueNamed(s.folded[s.at("value")]); ok {
			return s.columnOf("value", named.Measure), nil
		}
		return s.unusualValue(want), nil
	case wanted >= 0:
		return found[wanted], nil
	case len(found) == 0 && len(unassigned) == 1 && !s.isText(unassigned[0]):
		d.warnf("the values are taken from %s, the only other column", table.Quote(s.header.Names[unassigned[0]]))
		s.roles["value"] = unassigned[0]
		return s.unusualValue(want), nil
	case len(found) == 0:
		return valueColumn{}, s.missingColumn("value")
	case found[0].Measure == "":
	case want == "" && several:
		d.warnf("of the value columns %s, levels come from the first; --measure picks another", table.QuoteSome(names))
	case want != "" && (several || s.has(string(found[0].Measure))):
		d.Unfit = cmp.Or(d.Unfit, s.header.Errorf("none of the value columns %s holds %s; name one with --columns value=NAME", table.QuoteSome(names), want))
	}
	return found[0], nil
}

// unusualValue describes the column in the role "value", whose name is not a usual one. If
// no measure is wanted, it has that which the name hints at, or is unexplained.
func (s *logTable) unusualValue(want road.Measure) valueColumn {
	name := s.header.Names[s.at("value")]
	switch hint := meaningOf(name); {
	case hint.Measure != "" && !hint.other && want == "":
		s.description.warnf("going by its name, %s is read as %s; --measure names another measure", table.Quote(name), hint.Measure)
		return s.columnOf("value", hint.Measure)
	case hint.Measure != "" && !hint.other && want != hint.Measure:
		s.description.warnf("%s seems to hold %s, but is read as %s", table.Quote(name), hint.Measure, want)
	case want == "":
		s.description.Unexplained = s.unexplained(s.at("value"))
	}
	return s.columnOf("value", "")
}
