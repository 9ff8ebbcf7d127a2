package geolines

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
)

const (
	numberMark = "#"    // as the column of ids, it asks for the lines' numbers
	noColumn   = "none" // as the column of free speeds, it says that the file has none
)

// readingKeys are the speedKeys that hold readings, in a file that has any.
var readingKeys = strings.Fields("speed speedkph speedkmh speedmph")

// roles are the choices of --network-columns.
type roles struct {
	given      sites.Columns // without the marks below
	byNumber   bool
	noReadings bool   // no property among the readingKeys is a free speed
	speedUnit  string // that follows the name of the free speed, after a colon

	known map[string]property // that the file has, by key
}

// property describes one for messages.
type property struct{ name, sample string }

func newRoles(columns sites.Columns) roles {
	r := roles{given: sites.Columns{}, byNumber: columns["id"] == numberMark, noReadings: columns["free-speed"] == noColumn, known: map[string]property{}}
	maps.Copy(r.given, columns)
	if r.byNumber {
		delete(r.given, "id")
	}
	if name, unit, ok := strings.Cut(columns["free-speed"], ":"); ok && carto.ParseSpeedUnit(unit) > 0 {
		r.given["free-speed"], r.speedUnit = name, unit
	} else if r.noReadings {
		delete(r.given, "free-speed")
	}
	return r
}

// apply returns properties in which each role has a usual name.
func (r *reader) apply(written properties) properties {
	r.noticeReadings(written)
	if len(r.given) == 0 && !r.fromTable && !r.noReadings {
		return written
	}
	p := maps.Clone(written)
	set := func(usual []string, key, value string) {
		for _, other := range usual {
			delete(p, other)
		}
		p[key] = value
	}
	if r.fromTable {
		p.asTable()
	} else if r.noReadings {
		set(readingKeys, "", "")
	}
	if r.given["from"] != "" || r.given["to"] != "" {
		from, to := p.ends()
		for _, keys := range endKeys {
			set(keys[:], "", "")
		}
		p[endKeys[0][0]], p[endKeys[0][1]] = from, to
	}
	for role, key := range r.given {
		switch value := written[key]; role {
		case "id":
			set(idKeys, idKeys[0], value)
		case "from":
			p[endKeys[0][0]] = value
		case "to":
			p[endKeys[0][1]] = value
		case "name":
			set(nameKeys, nameKeys[0], value)
		case "lanes":
			set(laneKeys, laneKeys[0], value)
		case "length":
			set(lengthKeys, "length"+suffixOf(key, "km", "ft", "miles", "mi"), value)
		case "free-speed":
			if table.Number(value) >= 0 {
				value += " " + cmp.Or(r.speedUnit, suffixOf(key, "mph", "kmh", "kph"))
			}
			set(slices.Concat(speedKeys, timeKeys), speedKeys[0], strings.TrimSpace(value))
		}
	}
	return p
}

func suffixOf(key string, suffixes ...string) string {
	for _, suffix := range suffixes {
		if strings.HasSuffix(key, suffix) {
			return suffix
		}
	}
	return ""
}

// noticeReadings keeps the speeds of a file that is a log too from being taken as free speeds.
func (r *reader) noticeReadings(p properties) {
	log := r.options.Log
	if r.fromTable || r.noReadings || r.given["free-speed"] != "" || len(log.IDs) == 0 || p.get(readingKeys) == "" {
		return
	}
	if log.SameFile || log.TimeColumn != "" && strings.Contains(p[fold(log.TimeColumn)], ":") {
		r.noReadings = true
		r.options.Warn("the file holds readings, so its speed is not taken as the free speed; --network-columns free-speed=NAME names one")
		r.options.Chose("free-speed", noColumn)
	}
}

// noteProperties keeps the name and a value of each property.
func (r *reader) noteProperties(ft feature) {
	if len(r.given) == 0 && len(r.options.Log.IDs) == 0 {
		return
	}
	for name, value := range ft.Properties {
		if key := fold(name); r.known[key].sample == "" {
			r.known[key] = property{name, text(value)}
		}
	}
}

// checkProperties fails if the user named a property that no feature has.
func (r *reader) checkProperties(named sites.Columns) error {
	if r.given["geometry"] != "" {
		return fmt.Errorf("--network-columns %w: geometry is for tables, and this file has its own lines", sites.ErrMisfit)
	}
	for _, role := range slices.Sorted(maps.Keys(r.given)) {
		if _, ok := r.known[r.given[role]]; !ok {
			return fmt.Errorf("--network-columns %w: there is no property %s for %s. The properties are:%s",
				sites.ErrMisfit, table.Quote(named[role]), role, r.listProperties())
		}
	}
	return nil
}

func (r *reader) listProperties() string {
	var b strings.Builder
	for _, key := range slices.Sorted(maps.Keys(r.known)) {
		p := r.known[key]
		if p.sample == "" && len(r.drafts) > 0 {
			p.sample = r.drafts[0].properties[key]
		}
		b.WriteString("\n  " + table.Quote(p.name) + "  " + table.Quote(p.sample))
	}
	return b.String()
}
