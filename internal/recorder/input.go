package recorder

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Input is what is known of a tick before it is tracked.
type Input struct {
	Readings values.Readings
	// Levels are those of segments whose readings are not known. A tick that has any is
	// stored with levels only.
	Levels []tracker.GivenLevel
	// Repeats counts those that were removed before the readings came here.
	Repeats road.Repeats
	// Detectors, unless nil, is a tracker whose memory of the detectors is taken over
	// after this tick.
	Detectors *tracker.Tracker
}

// step begins to track the readings of the history's measure, and adds the values of all
// measures, and the delays, to a batch.
func (r *Recorder) step(t *tracker.Tracker, start time.Time, in Input, b *Batch) (finish func() (tracker.Tick, error), err error) {
	net, settings := r.history.Network(), r.history.Settings()
	set := in.Readings.Average(net.NumSegments())
	readings := appendDensities(in.Readings[settings.Measure], set, net, settings)
	if len(in.Levels) > 0 {
		set = nil
	} else {
		standing := set.Standstills()
		t.ConfirmStandstill(standing)
		readings = appendStandstills(readings, standing, set, settings)
	}
	tick, finish, err := t.StepAhead(start, readings, in.Levels)
	if err == nil && in.Detectors != nil {
		err = t.CopyDetectors(in.Detectors)
	}
	if err != nil {
		return nil, err
	}
	b.Values, b.Delays = append(b.Values, set), append(b.Delays, r.delays(t, tick, set))
	return finish, nil
}

// Usable returns the readings that a Recorder tracks and stores, and counts the rest.
func Usable(readings values.Readings, s tracker.Settings) (values.Readings, values.ZeroSpeeds) {
	if s.TrustDetectors {
		return readings, values.ZeroSpeeds{}
	}
	return readings.WithoutFalseZeros()
}

// appendStandstills gives the longest travel time to each standing segment that has none,
// if that is the measure: no vehicle gets through to be timed. It is not stored as a value.
func appendStandstills(readings []road.Reading, standing []road.Segment, set values.Set, settings tracker.Settings) []road.Reading {
	for _, s := range standing {
		if settings.Measure == road.TravelTime && math.IsNaN(set.Of(road.TravelTime, s)) {
			readings = append(readings, road.Reading{Segment: s, Value: road.MaxLevel.Float()})
		}
	}
	return readings
}

// delays returns the vehicle-hours that were lost in a tick. Without volumes they are not known.
// They are worked out here because only the tracker knows the free speeds of that moment.
func (r *Recorder) delays(t *tracker.Tracker, tick tracker.Tick, set values.Set) (delays store.Delays) {
	if set[road.Volume] == nil {
		return delays
	}
	settings := r.history.Settings()
	traffic := queues.Traffic{
		Values: set, Counts: float64(settings.Interval) / float64(cmp.Or(settings.CountPeriod, settings.Interval)), FreeSpeed: t.FreeSpeed,
		Failed: func(s road.Segment) bool {
			_, failed := slices.BinarySearchFunc(tick.Faults, s, func(f tracker.Fault, s road.Segment) int { return cmp.Compare(f.Segment, s) })
			return failed
		},
	}
	for _, q := range tick.Queues.Alive {
		delays.Queues = append(delays.Queues, queues.Delay(r.history.Network(), q.Segments, traffic))
	}
	traffic.FreeSpeed = func(s road.Segment) float64 {
		return usualSpeed(t.Typical(s), settings.Measure, r.history.Network().Lengths[s])
	}
	for _, in := range tick.Incidents.Alive {
		delays.Incidents = append(delays.Incidents, queues.Delay(r.history.Network(), in.Segments, traffic))
	}
	return delays
}

// usualSpeed is in km/h, and NaN if the measure does not give one.
func usualSpeed(t tracker.Typical, m road.Measure, metres float64) float64 {
	switch m {
	case road.Speed:
		return t.Usual
	case road.TravelTime:
		return 3.6 * metres / t.Usual
	}
	return math.NaN()
}

// Tracked returns the readings that a Recorder would give its tracker. It may reorder them.
func Tracked(readings values.Readings, net *road.Network, s tracker.Settings) []road.Reading {
	readings, _ = Usable(readings, s)
	if s.Measure != road.Density || len(readings[road.Volume]) == 0 || len(readings[road.Speed]) == 0 {
		return readings[s.Measure]
	}
	return appendDensities(slices.Clip(readings[road.Density]), readings.Average(net.NumSegments()), net, s)
}

// appendDensities derives a density for each segment that has none of its own, if that is
// the measure. These are not stored as values, since they change with the network's lanes.
func appendDensities(readings []road.Reading, set values.Set, net *road.Network, settings tracker.Settings) []road.Reading {
	if settings.Measure != road.Density || set[road.Volume] == nil || set[road.Speed] == nil {
		return readings
	}
	period := cmp.Or(settings.CountPeriod, settings.Interval)
	for s := range road.Segment(net.NumSegments()) {
		density := values.Density(set[road.Volume][s], period, set[road.Speed][s], net.Lanes[s])
		if math.IsNaN(set.Of(road.Density, s)) && !math.IsNaN(density) {
			readings = append(readings, road.Reading{Segment: s, Value: min(density, road.MaxLevel.Float())})
		}
	}
	return readings
}
