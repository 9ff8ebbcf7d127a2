// Package carto holds what every reader of networks must decide: units, whether
// coordinates are degrees, and whether lengths agree with the map.
package carto

import (
	"fmt"
	"slices"
	"strings"
)

// Unit is a unit of length, in metres. Zero means not known.
type Unit float64

// The units that networks come in.
const (
	Metre     Unit = 1
	Kilometre Unit = 1000
	Foot      Unit = 0.3048
	Mile      Unit = 1609.344
)

var unitNames = map[Unit][]string{
	Metre:     {"metres", "m", "meter", "meters", "metre"},
	Kilometre: {"kilometres", "km", "kilometer", "kilometers", "kilometre"},
	Foot:      {"feet", "ft", "foot"},
	Mile:      {"miles", "mi", "mile"},
}

// ParseUnit returns the unit with this name, or 0.
func ParseUnit(name string) Unit {
	for unit, names := range unitNames {
		if slices.Contains(names, strings.ToLower(name)) {
			return unit
		}
	}
	return 0
}

func (u Unit) String() string {
	if names, ok := unitNames[u]; ok {
		return names[0]
	}
	return "an unknown unit"
}

// ParseSpeedUnit returns the km/h in the unit with this name, or 0.
func ParseSpeedUnit(name string) float64 { return speedUnits[strings.ToLower(name)] }

var speedUnits = map[string]float64{
	"km/h": 1, "kmh": 1, "kph": 1, "kmph": 1, "km/hr": 1,
	"mph": float64(Mile / Kilometre), "mi/h": float64(Mile / Kilometre),
	"m/s": 3.6, "mps": 3.6, "knots": 1.852,
}

// Options are what all readers of networks take.
type Options struct {
	LengthUnit Unit // if set, it overrules the file
	Notice     func(message string)
	// FirstRules reads a file as the first release did, to recognise the network of a
	// history that it made. A change that gives another network for a file that the first
	// release accepted must leave the old way under this option.
	FirstRules bool
}

// Warn passes a warning to Notice, if that is set.
func (o Options) Warn(message string) {
	if o.Notice != nil {
		o.Notice(message)
	}
}

// Warnf is Warn with a format.
func (o Options) Warnf(format string, args ...any) { o.Warn(fmt.Sprintf(format, args...)) }

// Tally counts the cases of one kind, so that they share a warning.
type Tally struct {
	count int
	first string
}

// Add counts the case with this id.
func (t *Tally) Add(id string) {
	if t.count == 0 {
		t.first = strings.Clone(id)
	}
	t.count++
}

// Warn gives one warning for all the cases, if there were any.
func (t Tally) Warn(o Options, what string) {
	if t.count > 0 {
		o.Warnf("%s: %d, such as %.60q", what, t.count, t.first)
	}
}
