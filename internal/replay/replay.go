// Package replay plays a log into a history, or onto a stream.
package replay

import (
	"context"
	"errors"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Result says what became of a log.
type Result struct {
	Ticks   int // that were added to the history
	Repeats road.Repeats
	Overlap Overlap
	// Distrusted counts the times that a detector was found stuck or implausible.
	Distrusted int
}

// Track adds to a history the ticks of a log that come after its end, and
// compares the earlier ones with it. It tells progress how many readings it has
// just dealt with.
//
// When ctx ends, Track stores what it has tracked and returns the context's
// error. However it stops, running it again ends with the same history.
func Track(ctx context.Context, log *join.Log, history *store.History, progress func(readings int)) (Result, error) {
	var result Result
	tracker, err := history.Tracker()
	if err != nil {
		return result, err
	}
	_, end, resumed := history.Span()
	past := comparison{history: history, overlap: &result.Overlap}
	defer past.close()
	w := writer{history: history, state: tracker.State}

	err = log.Ticks(history.Settings().Grid(), func(start time.Time, readings []road.Reading) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		defer progress(log.Taken())
		if resumed && !start.After(end) {
			return past.compare(start, readings)
		}
		tick, err := tracker.Step(start, readings)
		if err != nil {
			return err
		}
		result.Repeats.Same += tick.Repeats.Same
		result.Repeats.Conflicting += tick.Repeats.Conflicting
		for _, e := range tick.Detectors {
			if e.To == health.Stuck || e.To == health.Implausible {
				result.Distrusted++
			}
		}
		return w.add(tick, len(readings))
	})
	// After any other error, the tracker's state may not be that of a tick.
	if err == nil || errors.Is(err, ctx.Err()) {
		if failed := w.flush(); failed != nil {
			err = failed
		}
	}
	if failed := w.wait(); failed != nil {
		err = failed
	}
	result.Ticks = w.stored
	result.Repeats.Same += log.Pooling.Repeats.Same
	result.Repeats.Conflicting += log.Pooling.Repeats.Conflicting
	return result, err
}
