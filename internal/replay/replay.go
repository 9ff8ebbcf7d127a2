// Package replay plays a log into a history, or onto a stream.
package replay

import (
	"cmp"
	"context"
	"slices"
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
	// FailedDetectors counts the times that a detector was found stuck or implausible.
	FailedDetectors int
}

// Track adds to a history the ticks of a log that come after its end, and
// compares the earlier ones with it. It tells progress how many readings it has
// just dealt with.
//
// When ctx ends, Track stores what it has tracked and returns the context's
// error. However it stops, running it again ends with the same history.
func Track(ctx context.Context, log *join.Log, history *store.History, progress func(readings int)) (Result, error) {
	var result Result
	rec, err := recorder.Start(history)
	if err != nil {
		return result, err
	}
	_, end, resumed := history.Span()
	past := comparison{history: history, overlap: &result.Overlap}
	defer past.close()
	count := recorder.Hooks{After: result.count}

	err = log.Ticks(history.Settings().Grid(), func(start time.Time, readings []road.Reading) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		defer progress(log.Taken())
		if resumed && !start.After(end) {
			return past.compare(start, readings)
		}
		if err := rec.Add(start, recorder.Input{Readings: values.Readings{history.Settings().Measure: slices.Clone(readings)}}); err != nil || !rec.Full() {
			return err
		}
		return rec.Flush(count)
	})
	if rec.Pending() > 0 {
		err = cmp.Or(rec.Flush(count), err)
	}
	err = cmp.Or(rec.Close(), err)
	result.addRepeats(log.Pooling.Repeats)
	return result, err
}

// count adds a committed batch to the result.
func (r *Result) count(b recorder.Batch) {
	r.Ticks += len(b.Ticks)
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
