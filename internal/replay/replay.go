// Package replay plays a log into a history, or onto a stream.
package replay

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Result says what became of a log.
type Result struct {
	Ticks   int // that were added to the history
	Repeats road.Repeats
	Overlap Overlap
	// OtherConflicts counts the readings of other measures that gave way to a higher one of
	// the same segment and time.
	OtherConflicts int
	// FailedDetectors counts the times that a detector was found stuck or implausible.
	FailedDetectors int
	ZeroSpeeds      values.ZeroSpeeds // that were left out of the added ticks
}

// Track adds to a history the ticks of a log that come after its end, and
// compares the earlier ones with it. It tells progress how many readings it has
// just dealt with. inputs, unless nil, are stored with the first ticks.
//
// When ctx ends, Track stores what it has tracked and returns the context's
// error. However it stops, running it again ends with the same history.
func Track(ctx context.Context, log *join.Log, history *store.History, inputs []byte, progress func(readings int)) (Result, error) {
	var result Result
	rec, err := recorder.Start(history)
	if err != nil {
		return result, err
	}
	_, end, resumed := history.Span()
	past := comparison{history: history, overlap: &result.Overlap, derived: log.Source().Derived}
	defer past.close()
	hooks := recorder.Hooks{After: result.count, Before: func(c *store.Commit) error {
		c.Inputs, inputs = inputs, nil
		return nil
	}}
	means := make([]float64, history.Network().NumSegments())

	err = log.Ticks(history.Settings().Grid(), func(start time.Time, readings values.Readings) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		defer progress(log.Taken())
		if resumed && !start.After(end) {
			usable, _ := recorder.Usable(readings, history.Settings())
			return past.compare(start, usable)
		}
		for m, list := range readings {
			if m != history.Settings().Measure { // the tracker counts those of its own
				result.OtherConflicts += road.Average(list, means).Conflicting
			}
		}
		if err := rec.Add(start, recorder.Input{Readings: readings.Clone()}); err != nil || !rec.Full() {
			return err
		}
		return rec.Flush(hooks)
	})
	if rec.Pending() > 0 {
		err = cmp.Or(rec.Flush(hooks), err)
	}
	err = cmp.Or(rec.Close(), err)
	if err == nil && result.Ticks > 0 {
		err = history.CompactRest()
	}
	result.addRepeats(log.Pooling.Repeats)
	for _, other := range log.Others {
		result.OtherConflicts += other.Pooling.Repeats.Conflicting
	}
	return result, err
}

// count adds a committed batch to the result.
func (r *Result) count(b recorder.Batch) {
	r.Ticks += len(b.Ticks)
	r.ZeroSpeeds.Add(b.ZeroSpeeds)
	for _, tick := range b.Ticks {
		r.addRepeats(tick.Repeats)
		for _, e := range tick.Detectors {
			if e.To == health.Stuck || e.To == health.Implausible {
				r.FailedDetectors++
			}
		}
	}
}

func (r *Result) addRepeats(more road.Repeats) {
	r.Repeats.Same += more.Same
	r.Repeats.Conflicting += more.Conflicting
}
