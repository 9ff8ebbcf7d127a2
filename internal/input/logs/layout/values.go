package layout

import (
	"cmp"
	"slices"
	"strings"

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
	byWords  bool // its name is not a usual one, but its words say what it holds
	rate     bool // see meaning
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
			v.at, v.TimeUnit = at, meaningOf(p.header.Names[at]).TimeUnit
			found = append(found, v)
		} else if at >= maxCandidates {
			continue
		} else if m := meaningOf(p.header.Names[at]); m.plain {
			found = append(found, valueColumn{Value: m.Value, at: at, byWords: true, rate: m.rate})
		}
	}
	slices.SortStableFunc(found, compareColumns)
	return found
}

// hasValues reports whether the user or a name has shown a column of values.
func (p *columnRoles) hasValues() bool {
	return p.has("value") || p.has(MeasureRoles...) || len(p.values()) > 0
}

// namesValues reports whether a table with no ids is long all the same. A column such as
// "Total Flow Count" beside many others is only the total of a wide table.
func (p *columnRoles) namesValues() bool {
	found := p.values()
	if p.has("value") || p.has(MeasureRoles...) || len(found) > 0 && !found[0].byWords {
		return true
	}
	roads := slices.DeleteFunc(p.candidates(), func(at int) bool {
		name := p.header.Names[at]
		return !strings.ContainsAny(name, "0123456789") || len(wordsOf(name)) > 2
	})
	return len(found) > 0 && len(roads) < 2
}

// compareColumns puts first the column that levels should rather come from. A usual name
// is surer than one that was read by its words.
func compareColumns(a, b valueColumn) int {
	if a.byWords && !b.byWords {
		return 1
	} else if b.byWords && !a.byWords {
		return -1
	}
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
