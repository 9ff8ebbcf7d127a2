package geolines

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
)

// The usual names of properties, best first, in lower case and without separators.
var (
	idKeys  = strings.Fields("linkid segmentid edgeid segment id")
	rowKeys = strings.Fields("objectid fid gid ogcfid")
	endKeys = [][2]string{
		{"fromnodeid", "tonodeid"}, {"fromnode", "tonode"}, {"fromid", "toid"}, {"from", "to"}, {"origin", "destination"},
		{"source", "target"}, {"u", "v"}, {"startnode", "endnode"}, {"fnode", "tnode"}, {"anode", "bnode"}, {"a", "b"},
	}
	nameKeys   = strings.Fields("name roadname streetname linkname street road")
	laneKeys   = strings.Fields("lanes numlanes numberoflanes lanecount minnumberoflanes")
	speedKeys  = strings.Fields("freespeed freeflowspeed speedlimit maxspeed speedkph speedkmh speedmph speedlimitmph speed")
	lengthKeys = strings.Fields("length lengthm lengthkm lengthft lengthmi lengthmiles miles distance")
	timeKeys   = strings.Fields("minimumtt mintt minimumtraveltime mintraveltime freeflowtraveltime")
)

// properties are those of a feature that have a value, as text, by folded name.
type properties map[string]string

var separators = strings.NewReplacer("_", "", " ", "", "-", "")

func fold(name string) string { return separators.Replace(strings.ToLower(name)) }

func propertiesOf(ft feature) properties {
	p := make(properties, len(ft.Properties))
	for _, key := range slices.Sorted(maps.Keys(ft.Properties)) {
		folded := fold(key)
		p[folded] = cmp.Or(p[folded], text(ft.Properties[key]))
	}
	return p
}

// text returns a value as text. Of a list, as for ways that were merged, it takes the first.
func text(value any) string {
	switch v := value.(type) {
	case nil, map[string]any:
		return ""
	case []any:
		if len(v) == 0 {
			return ""
		}
		return text(v[0])
	}
	return strings.TrimSpace(fmt.Sprint(value))
}

func (p properties) first(keys []string) (key, value string) {
	for _, key := range keys {
		if p[key] != "" {
			return key, p[key]
		}
	}
	return "", ""
}

func (p properties) get(keys []string) string {
	_, value := p.first(keys)
	return value
}

func (p properties) ends() (from, to string) {
	for _, keys := range endKeys {
		if p[keys[0]] != "" && p[keys[1]] != "" {
			return p[keys[0]], p[keys[1]]
		}
	}
	return "", ""
}

// nonNegative returns a number from 0 up. For any other value it returns 0, and
// counts the value as invalid unless it is blank.
func nonNegative(value string, invalid *carto.Tally) float64 {
	if x := table.Number(value); x >= 0 {
		return x
	} else if value != "" {
		invalid.Add(value)
	}
	return 0
}

// speed returns km/h, unless the value or its name says otherwise.
func (p properties) speed(invalid *carto.Tally) float64 {
	key, value := p.first(speedKeys)
	unit := strings.TrimLeft(value, "0123456789. ")
	if kmh := carto.ParseSpeedUnit(unit); kmh > 0 {
		return kmh * nonNegative(strings.TrimSpace(strings.TrimSuffix(value, unit)), invalid)
	} else if strings.HasSuffix(key, "mph") {
		return carto.ParseSpeedUnit("mph") * nonNegative(value, invalid)
	}
	return nonNegative(value, invalid)
}

type direction uint8

const (
	unspecified direction = iota
	along
	against
	both
)

func (p properties) direction() (direction, error) {
	switch value := p["oneway"]; strings.ToLower(value) {
	case "":
	case "yes", "y", "true", "1", "1.0", "ft", "f": // F and T are the from and to ends, as in Geofabrik's layers
		return along, nil
	case "-1", "reverse", "tf", "t":
		return against, nil
	case "no", "n", "false", "0", "0.0", "b", "both", "reversible", "alternating":
		return both, nil
	default:
		return unspecified, fmt.Errorf("oneway is %s; give yes, no or -1", table.Quote(value))
	}
	switch directed := strings.ToLower(p["directed"]); {
	case directed == "false" || directed == "0":
		return both, nil
	case directed != "" || p["junction"] == "roundabout" || p["highway"] == "motorway":
		return along, nil
	}
	return unspecified, nil
}
