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

// valueNames are folded. With no measure asked for, the earliest is read: it is
// the one that best tells a jam.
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

// values returns the spare columns that are named for readings, best first.
func (p *plan) values() []valueColumn {
	var found []valueColumn
	for _, at := range p.spare() {
		if v, ok := valueNamed(p.folded[at]); ok {
			v.at = at
			found = append(found, v)
		}
	}
	slices.SortStableFunc(found, func(a, b valueColumn) int { return a.rank - b.rank })
	return found
}

// chooseValue settles the value column of a long table.
func (p *plan) chooseValue(want road.Measure, d *Description) error {
	found := p.values()
	var names []string
	for _, v := range found {
		names = append(names, p.header.Names[v.at])
	}
	wanted := slices.IndexFunc(found, func(v valueColumn) bool { return v.measure == want })
	several := slices.ContainsFunc(found, func(v valueColumn) bool { return v.measure != found[0].measure })
	switch spare := p.spare(); {
	case p.has("value"):
	case wanted >= 0:
		p.roles["value"] = found[wanted].at
	case len(found) > 0 && (!several || found[0].measure == ""):
		p.roles["value"] = found[0].at
	case len(found) > 0 && want == "":
		p.roles["value"] = found[0].at
		d.doubtf("of the value columns %s, the first is read; --measure picks another", table.QuoteSome(names))
	case len(found) > 0:
		return p.header.Errorf("none of the value columns %s holds %s; name one with --columns value=NAME", table.QuoteSome(names), want)
	case len(spare) == 1:
		p.roles["value"] = spare[0]
		d.doubtf("the values are taken from %s, the only other column", table.Quote(p.header.Names[spare[0]]))
	default:
		return p.unknown("value")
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

// unknown is the error for a table in which no column plays a role.
func (p *plan) unknown(role string) error {
	return fmt.Errorf("%v: %w: no %s column is recognised among %s; name the columns with --columns time=NAME,segment=NAME,value=NAME",
		p.header.Place, ErrUnknown, role, table.QuoteSome(p.header.Names))
}
