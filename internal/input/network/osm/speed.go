package osm

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
)

const (
	mph          = float64(carto.Mile / carto.Kilometre)
	walkingSpeed = 7 // km/h
)

// usualLimits are the km/h that most countries set for each kind of road, as in
// maxspeed=IT:rural. Zero leaves the speed to the road's class.
var usualLimits = map[string]float64{
	"urban": 50, "rural": 90, "trunk": 110, "motorway": 130, "living_street": 20, "walk": walkingSpeed,
	"bicycle_road": 30, "cyclestreet": 30, "nsl_single": 60 * mph, "nsl_dual": 70 * mph, "nsl_restricted": 30 * mph,
	"expressway": 0, "motorroad": 0, "national": 0, "zone": 0,
}

// countryLimits are the exceptions, by kind of road and then by country or region.
var countryLimits = map[string]map[string]float64{
	"urban": {"ar": 40, "be-bru": 30, "by": 60, "gb": 30 * mph, "ph": 40, "ru": 60, "za": 60},
	"rural": {
		"ar": 110, "at": 100, "be-bru": 70, "be-vlg": 70, "ca-on": 80, "ch": 80, "de": 100, "dk": 80, "fi": 80, "fr": 80,
		"gb": 60 * mph, "nl": 80, "no": 80, "ph": 80, "se": 70, "za": 100,
	},
	"trunk":         {"at": 100, "ch": 100, "es": 90, "nl": 100, "ro": 100},
	"motorway":      {"be": 120, "bg": 140, "by": 110, "ch": 120, "de": 0, "es": 120, "gb": 70 * mph, "no": 110, "ph": 100, "pl": 140, "pt": 120, "ru": 110},
	"expressway":    {"pl": 120},
	"living_street": {"at": walkingSpeed, "de": walkingSpeed},
}

// zoneKeys name the rule that sets the limit of a way which has no maxspeed.
var zoneKeys = []string{"zone:maxspeed", "maxspeed:type", "source:maxspeed", "zone:traffic"}

// speedOf returns the limit on one side of a way in km/h, or 0 if it has none.
func (p *ruleReader) speedOf(t tags, side string) float64 {
	limit := cmp.Or(t["maxspeed"+side], t["maxspeed"])
	speed, ok := p.parseSpeed(limit)
	if !ok {
		p.invalidSpeed.Add(limit)
	}
	for _, key := range zoneKeys {
		if limit == "" && speed == 0 && !p.firstRules && strings.Contains(t[key], ":") {
			speed, _ = p.parseSpeed(t[key]) // these tags also hold free text, such as where a limit was seen
		}
	}
	return speed
}

// parseSpeed returns a limit in km/h, the lowest of a list, or 0 if it names no number.
func (p *ruleReader) parseSpeed(limits string) (lowest float64, ok bool) {
	for limit := range strings.SplitSeq(strings.ToLower(limits), ";") {
		limit = strings.TrimSpace(limit)
		place, zone, national := strings.Cut(limit, ":")
		unit := strings.TrimLeft(limit, "0123456789.")
		speed, _ := strconv.ParseFloat(strings.TrimSuffix(limit, unit), 64) // 0 unless it is a number
		switch {
		case limit == "" || limit == "none" || limit == "signals" || limit == "variable":
			continue
		case limit == "walk":
			speed = walkingSpeed
		case national && p.firstRules && zone == "urban":
			speed = 50
		case national && p.firstRules:
			continue
		case national:
			speed, ok = zoneLimit(place, zone)
			if ok && speed == 0 {
				continue
			}
		default:
			speed *= carto.ParseSpeedUnit(cmp.Or(strings.TrimSpace(unit), "km/h"))
		}
		if speed < 1 || speed > 300 {
			return 0, false
		}
		lowest = min(cmp.Or(lowest, speed), speed)
	}
	return lowest, true
}

// zoneLimit returns the km/h of a zone, such as rural, zone30, zone:30 or 30, in a country or region.
func zoneLimit(place, zone string) (speed float64, known bool) {
	country, _, _ := strings.Cut(place, "-")
	if country == "uk" {
		country = "gb"
	}
	if n, err := strconv.ParseUint(strings.TrimLeft(strings.TrimPrefix(zone, "zone"), ":_ "), 10, 8); err == nil {
		if country == "gb" || country == "us" {
			return float64(n) * mph, true
		}
		return float64(n), true
	}
	for _, where := range []string{place, country} {
		if limit, found := countryLimits[zone][where]; found {
			return limit, true
		}
	}
	speed, known = usualLimits[zone]
	return speed, known
}
