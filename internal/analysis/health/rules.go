package health

import (
	"slices"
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

// limit returns the highest plausible reading.
func (o Options) limit() float64 {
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

// cutOff reports whether a level of 0 stands for all free flow, rather than for
// no vehicle at all.
func (o Options) cutOff() bool {
	return o.Measure == road.Index || o.Measure == road.Speed || o.Measure == road.TravelTime
}

// How long a value must repeat, against the evidence around it, to be stuck.
const (
	leastRepeats    = 12
	stuckAfter      = time.Hour
	standstillAfter = 2 * time.Hour  // for a congested level
	emptyAfter      = 16 * time.Hour // for a level of 0: longer than any night
)

// sticks weighs one more repeat of a detector's value, and reports whether it is
// now stuck.
func (m *Monitor) sticks(s road.Segment, levels road.Levels) bool {
	d, patience := &m.detectors[s], stuckAfter
	switch level := levels[s]; {
	case level == 0 && m.options.cutOff():
		return false // free flow, which is cut off at 0 and can last for ever
	case level == 0:
		// Any traffic elsewhere is evidence enough. Quiet streets are too many to look around each.
		return d.suspect(m.changed > 0, emptyAfter, m.options.Interval)
	case m.calm && !m.stirred[s]:
		return false // it has just come back from silence, with its old value
	case m.congested(level):
		patience = standstillAfter
	}
	heard, moved := m.around(s)
	if heard == 0 {
		heard, moved = m.heard-1, m.changed
	}
	return d.suspect(2*moved >= heard && moved > 0 && !m.standstill(s, levels), patience, m.options.Interval)
}

// suspect counts a repeat if it is evidence, and reports whether that makes enough.
func (d *detector) suspect(evidence bool, patience, interval time.Duration) bool {
	if !evidence {
		return false
	}
	d.run++
	return d.run >= leastRepeats && time.Duration(d.run)*interval >= patience
}

// around counts the adjacent detectors heard in this tick, and those of them whose
// value changed.
func (m *Monitor) around(s road.Segment) (heard, moved int) {
	for _, u := range m.roads.Adjacent(s) {
		if m.news[u] != 0 {
			heard++
		}
		if m.news[u] == changed {
			moved++
		}
	}
	return heard, moved
}

// standstill reports whether s is congested, and an adjacent detector agrees.
func (m *Monitor) standstill(s road.Segment, levels road.Levels) bool {
	return m.congested(levels[s]) &&
		slices.ContainsFunc(m.roads.Adjacent(s), func(u road.Segment) bool { return m.news[u] != 0 && m.congested(levels[u]) })
}

func (m *Monitor) congested(l road.Level) bool {
	return m.options.Threshold.Known() && l >= m.options.Threshold
}
