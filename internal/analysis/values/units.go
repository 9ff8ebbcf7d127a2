package values

import (
	"math"
	"time"

	"github.com/tailback/tailback/road"
)

var units = map[road.Measure]string{
	road.Speed: "km/h", road.TravelTime: "s", road.Volume: "veh/h",
	road.Occupancy: "%", road.Density: "veh/km/lane", road.Saturation: "%",
}

// Unit returns the unit in which users see a measure's values. An index has none.
func Unit(m road.Measure) string { return units[m] }

// Shown returns the value that users see of one measure, given a segment's stored
// value of each. A volume becomes vehicles per hour, and a density that was not
// measured is derived if it can be. The result is [Rounded], and NaN if there is none.
func Shown(m road.Measure, stored func(road.Measure) float64, countPeriod time.Duration, lanes uint8) float64 {
	value := stored(m)
	switch {
	case m == road.Volume:
		value /= countPeriod.Hours()
	case m == road.Density && math.IsNaN(value):
		value = Density(stored(road.Volume), countPeriod, stored(road.Speed), lanes)
	}
	return Rounded(value)
}

// Digits is how many significant digits users see of a value. That is more than any
// detector gives, even after a change of unit, and hides the errors of binary
// arithmetic, which start at about the sixteenth.
const Digits = 12

// Rounded rounds a value to Digits significant digits, and to at most 22 decimals:
// higher powers of ten are not exact.
func Rounded(value float64) float64 {
	if math.IsNaN(value) || value == math.Trunc(value) {
		return value
	}
	decimals := min(max(Digits-1-int(math.Floor(math.Log10(math.Abs(value)))), 0), 22)
	return math.Round(value*math.Pow10(decimals)) / math.Pow10(decimals)
}
