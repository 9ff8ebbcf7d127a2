package layout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Units of speed, in km/h.
const (
	KMH             = 1
	MPH             = 1.609344
	metresPerSecond = 3.6
)

// valueNames are the usual names of value columns, as table.LettersAndDigits writes
// them. They are ordered by how well the measure shows a jam, and the first that a
// table has is read unless the user asks for a measure.
var valueNames = []struct {
	measure road.Measure
	names   []string
}{
	{"", strings.Fields("value reading level")},
	{road.Saturation, strings.Fields("saturation ds degreeofsaturation")},
	{road.TravelTime, strings.Fields("traveltime traveltimeseconds traveltimes traveltimesec journeytime tt")},
	{road.Speed, strings.Fields("speed velocity geschwindigkeit")},
	{road.Occupancy, strings.Fields("occupancy occ occupancypct occupancypercent")},
	{road.Density, strings.Fields("density")},
	{road.Index, strings.Fields("congestionindex congestion")},
	{road.Volume, strings.Fields("volume vol count vehiclecount vehicles trafficvolume flow")},
}

var speedUnits = map[string]float64{"mph": MPH, "kmh": KMH, "kph": KMH, "kmph": KMH, "ms": metresPerSecond, "mps": metresPerSecond}

// valueColumn is a column whose name says that it holds readings.
type valueColumn struct {
	at, rank  int
	measure   road.Measure
	speedUnit float64
}

// valuePrefixes may stand before a value's name. Among columns of one measure the
// lowest rank is read: Volume, then Sum_Volume, then Avg_Volume.
var valuePrefixes = []struct {
	text string
	rank int
}{{"", 0}, {"sum", 1}, {"total", 1}, {"average", 2}, {"avg", 2}, {"mean", 2}}

func valueNamed(folded string) (valueColumn, bool) {
	for _, prefix := range valuePrefixes {
		name, ok := strings.CutPrefix(folded, prefix.text)
		if !ok {
			continue
		}
		var unit float64
		if suffix, ok := strings.CutPrefix(name, "speed"); ok && speedUnits[suffix] > 0 {
			name, unit = "speed", speedUnits[suffix]
		}
		for rank, v := range valueNames {
			if slices.Contains(v.names, name) {
				return valueColumn{rank: 3*rank + prefix.rank, measure: v.measure, speedUnit: unit}, true
			}
		}
	}
	return valueColumn{}, false
}

// values returns the unassigned columns whose names are those of values, best first.
func (p *columnRoles) values() []valueColumn {
	var found []valueColumn
	for _, at := range p.unassigned() {
		if v, ok := valueNamed(p.folded[at]); ok {
			v.at = at
			found = append(found, v)
		}
	}
	slices.SortStableFunc(found, func(a, b valueColumn) int { return a.rank - b.rank })
	return found
}

// chooseValue picks the value column of a long table.
func (p *columnRoles) chooseValue(want road.Measure, d *Description) error {
	found := p.values()
	var names []string
	for _, v := range found {
		names = append(names, p.header.Names[v.at])
	}
	wanted := slices.IndexFunc(found, func(v valueColumn) bool { return v.measure == want })
	several := slices.ContainsFunc(found, func(v valueColumn) bool { return v.measure != found[0].measure })
	switch unassigned := p.unassigned(); {
	case p.has("value"):
	case wanted >= 0:
		p.roles["value"] = found[wanted].at
	case len(found) > 0 && (!several || found[0].measure == ""):
		p.roles["value"] = found[0].at
	case len(found) > 0 && want == "":
		p.roles["value"] = found[0].at
		d.warnf("of the value columns %s, the first is read; --measure picks another", table.QuoteSome(names))
	case len(found) > 0:
		return p.header.Errorf("none of the value columns %s holds %s; name one with --columns value=NAME", table.QuoteSome(names), want)
	case len(unassigned) == 1:
		p.roles["value"] = unassigned[0]
		d.warnf("the values are taken from %s, the only other column", table.Quote(p.header.Names[unassigned[0]]))
	default:
		return p.missingColumn("value")
	}
	name := p.folded[p.at("value")]
	if _, err := p.header.Find(p.header.Names[p.at("value")]); err != nil {
		return err
	}
	v, _ := valueNamed(name)
	d.Measure, d.SpeedUnit = v.measure, v.speedUnit
	if strings.HasSuffix(name, "mph") && !strings.HasSuffix(name, "kmph") {
		d.SpeedUnit = MPH
	}
	return nil
}

// missingColumn returns the error for a role that is needed but has no column.
func (p *columnRoles) missingColumn(role string) error {
	return fmt.Errorf("%v: %w: no %s column is recognised among %s; name the columns with --columns time=NAME,segment=NAME,value=NAME",
		p.header.Place, ErrUnknown, role, table.QuoteSome(p.header.Names))
}
