package replay

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/remembered"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// minTimesForPeriod is how many times a log must have before their step is taken for a
// count period that contradicts the history. It is a judgement: a few times may well be
// what is left of a log with gaps.
const minTimesForPeriod = 12

// FitVolumes makes the volumes of a log, if it has any, counts of the history's count
// period. It sets that period for a history that is new and has none. periodGiven says
// that the user vouches for the period. The notice is for the user, and may be "".
func FitVolumes(log *join.Log, s *tracker.Settings, in *remembered.Inputs, isNew, periodGiven bool) (notice string, err error) {
	var volumes *join.Log
	for _, one := range log.All() {
		if one.Measure() == road.Volume {
			volumes = one
		}
	}
	if volumes == nil {
		return "", nil
	}
	period := cmp.Or(s.CountPeriod, s.Interval)
	if volumes.Source().Hourly {
		if isNew {
			s.CountPeriod = period
		}
		volumes.Source().Recount(time.Hour, period)
		return "", nil
	}
	timing, err := volumes.Timing()
	if err != nil {
		return "", err
	}
	step, knownStep := timing.Interval, time.Duration(in.VolumeStepMillis)*time.Millisecond
	if isNew && s.CountPeriod == 0 {
		s.CountPeriod, periodGiven = step, true // a longer tick averages counts; it does not sum them
	}
	// A history that does not remember its logs may have had --count-period for a log like this one.
	perhapsGiven := knownStep == 0 && period != s.Interval
	switch {
	case step == 0 || step == knownStep:
		return "", nil
	case periodGiven || step == period && knownStep == 0:
		in.VolumeStepMillis = step.Milliseconds()
		return "", nil
	case step == period:
		return "", nil
	case volumes.Report.Period == 0 && (timing.Times < minTimesForPeriod || perhapsGiven):
		return fmt.Sprintf("the log's volumes are %v apart, but are taken as counts over the history's %v; if they are counts over %[1]v, "+
			"\"tailback rebuild --until\" makes a history without them", step, period), nil
	default:
		volumes.Source().Recount(step, period)
		return fmt.Sprintf("the log's volumes are counts over %v, and are converted to the history's count period of %v; "+
			"--count-period %[2]v would take them as they are", step, period), nil
	}
}
