package recorder

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/tracker"
)

// Input is what is known of a tick before it is tracked.
type Input struct {
	Readings values.Readings
}

// step tracks the readings of the history's measure, and returns the values of all.
func (r *Recorder) step(t *tracker.Tracker, start time.Time, in Input) (tracker.Tick, values.Set, error) {
	set := in.Readings.Average(r.history.Network().NumSegments())
	tick, err := t.Step(start, in.Readings[r.history.Settings().Measure])
	return tick, set, err
}
