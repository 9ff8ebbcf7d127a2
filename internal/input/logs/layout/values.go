package layout

import (
	"cmp"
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
// them. They are ordered by how well the measure shows a jam, and levels come from
// the first that a table has unless the user asks for a measure.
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
	Value
	at, rank int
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
		for _, v := range valueNames {
			if slices.Contains(v.names, name) {
				return valueColumn{Value: Value{Measure: v.measure, SpeedUnit: unit}, rank: prefix.rank}, true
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
	slices.SortStableFunc(found, compareColumns)
	return found
}

func compareColumns(a, b valueColumn) int {
	return cmp.Or(CompareMeasures(a.Measure, b.Measure), a.rank-b.rank)
}

// CompareMeasures puts first the measure that levels should rather come from.
func CompareMeasures(a, b road.Measure) int {
	rank := func(m road.Measure) int {
		for i, v := range valueNames {
			if v.measure == m {
				return i
			}
		}
		return len(valueNames)
	}
	return rank(a) - rank(b)
}

// missingColumn returns the error for a role that is needed but has no column.
func (p *columnRoles) missingColumn(role string) error {
	return fmt.Errorf("%v: %w: no %s column is recognised among %s; name the columns with --columns time=NAME,segment=NAME,value=NAME",
		p.header.Place, ErrUnknown, role, table.QuoteSome(p.header.Names))
}
