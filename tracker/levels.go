package tracker

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/road"
)

// GivenLevel is what an earlier run found for a segment in one tick, from readings
// that are no longer known.
type GivenLevel struct {
	Segment road.Segment
	Level   road.Level     // may be road.Unknown if the detector has failed
	Status  DetectorStatus // DetectorOK or a fault
	Value   float64        // the Value of the fault, or of the event that ended one
}

// StepLevels is like Step, but the segments that are given take their levels and
// statuses as they are. They must be in rising order, and have no readings.
//
// A level does not tell whether it was held over from an earlier tick, so that of a
// working detector always counts as evidence of a jam. It is no reading, so it teaches
// nothing of what is typical, and raises no incident.
func (t *Tracker) StepLevels(at time.Time, readings []road.Reading, given []GivenLevel) (Tick, error) {
	tick, err := t.measure(at, readings, given)
	if err != nil {
		return Tick{}, err
	}
	var following sync.WaitGroup
	following.Go(func() { t.follow(&tick, given) })
	err = t.partition(&tick)
	following.Wait()
	if err != nil {
		return Tick{}, err
	}
	return tick, nil
}

// measure checks the input, and returns a tick that has its levels and failed detectors.
func (t *Tracker) measure(at time.Time, readings []road.Reading, given []GivenLevel) (Tick, error) {
	err := t.check(at, readings)
	if err == nil && len(given) > 0 {
		err = t.checkGiven(readings, given)
	}
	if err != nil {
		return Tick{}, fmt.Errorf("tracking %s: %w", at.Format(time.RFC3339Nano), err)
	}
	verdicts := make([]health.Verdict, len(given))
	for i, g := range given {
		verdicts[i] = health.Verdict{Segment: g.Segment, Status: g.Status, Value: g.Value}
	}
	tick := Tick{Time: at, Repeats: road.Average(readings, t.means)}
	tick.Faults, tick.Detectors = t.health.StepWith(at, t.means, t.gauge.Levels(), verdicts)
	tick.Levels = t.gauge.Step(at, t.means)
	for _, g := range given {
		t.gauge.Set(g.Segment, g.Level)
		tick.Levels[g.Segment] = g.Level
	}
	return tick, nil
}

func (t *Tracker) checkGiven(readings []road.Reading, given []GivenLevel) error {
	for i, g := range given {
		switch {
		case g.Segment < 0 || int(g.Segment) >= len(t.means) || i > 0 && g.Segment <= given[i-1].Segment:
			return fmt.Errorf("given level %d is of segment %d, but the segments must rise from 0 to %d", i, g.Segment, len(t.means)-1)
		case g.Status < DetectorOK || g.Status > DetectorImplausible:
			return fmt.Errorf("the given status of segment %d is neither ok nor a fault", g.Segment)
		case g.Level < road.Unknown || g.Level > road.MaxLevel || !g.Level.Known() && g.Status == DetectorOK || math.IsNaN(g.Value):
			return fmt.Errorf("the given level or value of segment %d is out of range", g.Segment)
		}
	}
	for _, r := range readings {
		if _, both := slices.BinarySearchFunc(given, r.Segment, func(g GivenLevel, s road.Segment) int { return int(g.Segment - s) }); both {
			return fmt.Errorf("segment %d has both a reading and a given level", r.Segment)
		}
	}
	return nil
}

// CopyDetectors makes t remember of its detectors what another tracker does: their
// last readings and levels, their health, and the free speeds learnt from them. Given
// levels teach none of that. Segments are matched by id, as in WithNetwork.
func (t *Tracker) CopyDetectors(from *Tracker) error {
	if from.settings.Measure != t.settings.Measure {
		return fmt.Errorf("cannot copy detectors of %s to a tracker of %s", from.settings.Measure, t.settings.Measure)
	}
	previous := netdiff.Match(t.net, from.net)
	t.health.CarryOver(from.health, previous)
	t.gauge.CarryOver(from.gauge, previous)
	return nil
}
