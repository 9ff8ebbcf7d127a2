package recorder

import (
	"cmp"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Input is what is known of a tick before it is tracked.
type Input struct {
	Readings values.Readings
}

// step tracks the readings of the history's measure, and returns the values of all.
func (r *Recorder) step(t *tracker.Tracker, start time.Time, in Input) (tracker.Tick, values.Set, error) {
	net, settings := r.history.Network(), r.history.Settings()
	set, readings := in.Readings.Average(net.NumSegments()), in.Readings[settings.Measure]
	if settings.Measure == road.Density && set[road.Volume] != nil && set[road.Speed] != nil {
		readings = appendDensities(readings, set, net, cmp.Or(settings.CountPeriod, settings.Interval))
	}
	tick, err := t.Step(start, readings)
	return tick, set, err
}

// appendDensities derives a density for each segment that has none of its own. These are
// not stored as values, since they change with the network's lanes.
func appendDensities(readings []road.Reading, set values.Set, net *road.Network, period time.Duration) []road.Reading {
	for s := range road.Segment(net.NumSegments()) {
		density := values.Density(set[road.Volume][s], period, set[road.Speed][s], net.Lanes[s])
		if math.IsNaN(set.Of(road.Density, s)) && !math.IsNaN(density) {
			readings = append(readings, road.Reading{Segment: s, Value: min(density, road.MaxLevel.Float())})
		}
	}
	return readings
}

// Tracked returns the readings that a Recorder would give its tracker.
func Tracked(readings values.Readings, net *road.Network, s tracker.Settings) []road.Reading {
	if s.Measure != road.Density || len(readings[road.Volume]) == 0 || len(readings[road.Speed]) == 0 {
		return readings[s.Measure]
	}
	return appendDensities(readings[road.Density], readings.Average(net.NumSegments()), net, cmp.Or(s.CountPeriod, s.Interval))
}
