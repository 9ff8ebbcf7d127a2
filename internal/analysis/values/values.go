// Package values holds what was measured in a tick, for every measure and not only
// the one that levels come from. It does no I/O.
package values

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// Measures lists every measure, in the order in which users see them. The stored
// format numbers measures by their position here, so add new ones at the end.
var Measures = []road.Measure{road.Speed, road.TravelTime, road.Volume, road.Occupancy, road.Density, road.Saturation, road.Index}

// Readings are those of one tick, by measure.
type Readings map[road.Measure][]road.Reading

// Count returns the number of readings of all measures.
func (r Readings) Count() (n int) {
	for _, list := range r {
		n += len(list)
	}
	return n
}

// Clone returns a copy that shares no memory with r.
func (r Readings) Clone() Readings {
	clone := make(Readings, len(r))
	for m, list := range r {
		clone[m] = slices.Clone(list)
	}
	return clone
}

// Set holds one tick's mean reading of each segment, by measure. NaN stands for no
// reading, and a measure with no readings at all may be absent. A volume is the
// vehicles counted in the history's count period.
type Set map[road.Measure][]float64

// Average returns the means of a tick's readings, exactly as the tracker takes
// them. It may reorder the readings.
func (r Readings) Average(segments int) Set {
	set := Set{}
	for m, list := range r {
		if len(list) > 0 {
			set[m] = make([]float64, segments)
			road.Average(list, set[m])
		}
	}
	return set
}

// Of returns a segment's value, or NaN if it has none.
func (s Set) Of(m road.Measure, segment road.Segment) float64 {
	if s[m] == nil {
		return math.NaN()
	}
	return s[m][segment]
}

// Density returns the vehicles per km and lane that follow from a count over a period,
// a speed in km/h and a number of lanes. It is NaN if one is missing, or nothing moves.
func Density(count float64, period time.Duration, speed float64, lanes uint8) float64 {
	if speed == 0 || lanes == 0 {
		return math.NaN()
	}
	return count / period.Hours() / speed / float64(lanes)
}
