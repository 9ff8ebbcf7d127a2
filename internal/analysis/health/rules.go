package health

import (
	"time"

	"github.com/tailback/tailback/road"
)

// The limits lie well beyond anything that traffic does, because a reading past
// one is thrown away.
const (
	maxDensity    = 300         // vehicles per km per lane; cars touch at about 220
	maxOccupancy  = 100         // per cent
	maxSaturation = 500         // per cent
	maxSpeed      = 250         // km/h
	maxTravelTime = 6 * 60 * 60 // seconds
	maxVolume     = 60_000      // vehicles an hour, which allows for a whole junction
)

// Limit returns the highest plausible reading.
func (o Options) Limit() float64 {
	switch o.Measure {
	case road.Density:
		return maxDensity
	case road.Occupancy:
		return maxOccupancy
	case road.Saturation:
		return maxSaturation
	case road.Speed:
		return maxSpeed
	case road.TravelTime:
		return maxTravelTime
	case road.Volume:
		return maxVolume * o.CountPeriod.Hours()
	default:
		return road.MaxLevel.Float()
	}
}

// zeroMeansFreeFlow reports whether a level of 0 stands for all free flow, rather than for
// no vehicle at all.
func (o Options) zeroMeansFreeFlow() bool {
	return o.Measure == road.Index || o.Measure == road.Speed || o.Measure == road.TravelTime
}

// How often, and for how long, a value must repeat while the traffic around it changes,
// for its detector to be stuck. These are judgements, not measurements: lower values
// find a fault sooner, but also discard the readings of steady traffic.
const (
	minRepeats       = 12
	stuckAfter       = time.Hour
	stuckInJamAfter  = 2 * time.Hour  // for a congested level
	stuckAtZeroAfter = 16 * time.Hour // for a level of 0: longer than any night
)

// becomesStuck considers one more repeat of a detector's value, and reports whether it is
// now stuck.
func (m *Monitor) becomesStuck(s road.Segment, levels road.Levels) bool {
	switch d, level := &m.detectors[s], levels[s]; {
	case level == 0 && m.options.zeroMeansFreeFlow():
		return false // free flow, which is cut off at 0 and can last for ever
	case level == 0:
		// Any traffic elsewhere is evidence enough. Empty streets are too many to check the neighbours of each.
		return m.countRepeat(&d.streak, m.changed > 0, stuckAtZeroAfter)
	case m.congested(level) || d.neverMoved:
		return m.stuckInJam(s, levels)
	default:
		return m.countRepeat(&d.streak, m.othersChanged(s), stuckAfter)
	}
}

// othersChanged reports whether half of the adjacent detectors changed in this tick or,
// if none of them reported, half of the network's.
func (m *Monitor) othersChanged(s road.Segment) bool {
	if m.fewChanged && !m.nearChange[s] {
		return false
	}
	reporting, changes := m.countAdjacent(s)
	if reporting == 0 {
		reporting, changes = m.reporting-1, m.changed
	}
	return 2*changes >= reporting && changes > 0
}

// countRepeat counts a repeat if it is evidence, and reports whether that makes enough.
func (m *Monitor) countRepeat(repeats *int32, evidence bool, limit time.Duration) bool {
	if !evidence {
		return false
	}
	*repeats++
	return *repeats >= minRepeats && time.Duration(*repeats)*m.options.Interval >= limit
}

// countAdjacent counts the adjacent detectors that gave a reading in this tick, and those of them whose
// value changed.
func (m *Monitor) countAdjacent(s road.Segment) (reporting, changes int) {
	for _, u := range m.roads.Adjacent(s) {
		if m.reports[u] != 0 {
			reporting++
		}
		if m.reports[u] == changed {
			changes++
		}
	}
	return reporting, changes
}

func (m *Monitor) congested(l road.Level) bool {
	return m.options.Threshold.Known() && l >= m.options.Threshold
}
