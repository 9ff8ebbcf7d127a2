package layout

import (
	"slices"
	"strings"

	"github.com/tailback/tailback/road"
)

// freeSpeedNames are the usual names of a column of free speeds, without any unit. A speed
// limit is not among them, as traffic on an empty road may be well above or below it.
var freeSpeedNames = strings.Fields("freespeed freeflowspeed freeflow referencespeed refspeed speedreference ffs")

// guessFreeSpeed gives the role free-speed to a column with a usual name, in a table that
// has speeds or travel times.
func (p *columnRoles) guessFreeSpeed(found []valueColumn) {
	timed := slices.ContainsFunc(found, func(v valueColumn) bool { return v.Measure == road.Speed || v.Measure == road.TravelTime })
	if !timed && !p.has("value") {
		return
	}
	for _, name := range freeSpeedNames {
		p.assignFirst(string(FreeSpeed), name, name+"mph", name+"kmh", name+"kph")
	}
}

// preferSpeed puts a speed before a travel time, if the table has free speeds. Its share of the
// free speed is right in any unit, and needs no length.
func (p *columnRoles) preferSpeed(found []valueColumn) {
	speed := slices.IndexFunc(found, func(v valueColumn) bool { return v.Measure == road.Speed })
	if p.has(string(FreeSpeed)) && speed > 0 && found[0].Measure == road.TravelTime {
		found[0], found[speed] = found[speed], found[0]
	}
}

// implyUnit gives the speeds of an NPMRDS export, which names no unit, that of its format. In
// other tables it warns where levels depend on the unit of the free speeds.
func (s *logTable) implyUnit() {
	d, isNPMRDS := s.description, s.find("tmccode") >= 0 && s.find("measurementtstamp") >= 0
	for i := range d.Values {
		switch v := &d.Values[i]; {
		case s.UnitSettled || v.SpeedUnit != 0:
		case isNPMRDS && (v.Measure == road.Speed || v.Measure == FreeSpeed):
			v.SpeedUnit, d.ImpliesMPH = MPH, true
		case v.Measure == FreeSpeed && d.Measure() == road.TravelTime:
			d.warnf("the free speeds name no unit, and are taken as km/h; if they are not, give --measure travel-time --speed-unit mph")
		}
	}
	if d.ImpliesMPH {
		d.warnf("the speeds are taken as mph, as NPMRDS gives them; --speed-unit overrules this")
	}
}
