// Package forecaster makes forecasts from a stored history. It reads the ticks that package
// forecast needs, decides when models are trained, and keeps the latest ones.
//
// A forecast depends only on the history up to the tick at which it is issued. What is kept
// in memory changes how long it takes, and never what it says.
package forecaster

import (
	"cmp"
	"context"
	"iter"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/graph/parallel"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
)

// Forecaster makes the forecasts of one history. It is safe for concurrent use. Keep it for as
// long as the history is open, since a new one has to train again.
type Forecaster struct {
	history  *store.History
	maxCells int                    // tests lower it
	recent   atomic.Pointer[window] // of the last forecast; nil before the first

	training chan struct{} // holds a value while a model is being trained
	mutex    sync.Mutex
	models   []*trained // the last used comes last; under mutex
}

// New returns a Forecaster. It reads nothing until it is asked.
func New(h *store.History) *Forecaster {
	return &Forecaster{history: h, maxCells: maxCells, training: make(chan struct{}, 1)}
}

// Horizons lists times ahead that can be forecast, about five minutes apart. It is empty if
// ticks are longer than an hour.
func (f *Forecaster) Horizons() []time.Duration {
	return forecast.Horizons(f.history.Settings().Interval)
}

// Check says why one of these horizons cannot be forecast, or returns nil. Each must be from 5
// to 60 minutes, and a whole number of ticks. The text suits a parameter's error.
func (f *Forecaster) Check(ahead ...time.Duration) error {
	for _, d := range ahead {
		if err := forecast.CheckHorizon(f.history.Settings().Interval, d); err != nil {
			return err
		}
	}
	return nil
}

// At returns the forecasts issued at the latest tick at or before t. It takes some seconds if
// it has to train a model first. The error wraps store.ErrNoTick if there is no such tick.
func (f *Forecaster) At(ctx context.Context, t time.Time, ahead ...time.Duration) (Issue, error) {
	tick, err := f.history.Floor(t)
	if err != nil {
		return Issue{}, err
	}
	for issue, err := range f.Walk(ctx, tick, tick, ahead...) {
		return issue, err
	}
	return Issue{}, f.history.NoTick("at " + output.Time(tick) + " any more")
}

// Walk yields what At returns for each tick from one time to another, both included, and stops
// at the first error. It reads each tick once.
func (f *Forecaster) Walk(ctx context.Context, from, to time.Time, ahead ...time.Duration) iter.Seq2[Issue, error] {
	return func(yield func(Issue, error) bool) {
		if err := f.Check(ahead...); err != nil {
			yield(Issue{}, err)
			return
		}
		for tick, err := range f.history.ReadingTicks(from, to) {
			var issue Issue
			err = cmp.Or(err, ctx.Err())
			if err == nil {
				issue, err = f.issue(ctx, tick, ahead)
			}
			if !yield(issue, err) || err != nil {
				return
			}
		}
	}
}

func (f *Forecaster) issue(ctx context.Context, tick store.ReadingTick, ahead []time.Duration) (Issue, error) {
	w, err := f.windowAt(ctx, tick)
	if err != nil {
		return Issue{}, err
	}
	p, err := f.planAt(tick.Time, w.roads, w.quantity)
	if err != nil {
		return Issue{}, err
	}
	t, err := f.modelFor(ctx, p)
	if err != nil {
		return Issue{}, err
	}
	issue := Issue{Issued: tick.Time, Roads: w.roads, Method: LastReading, Learnt: Learnt{w.ticks[0].time, tick.Time, len(w.ticks)}}
	steps, ranges := w.steps(f.history.Settings().Interval), forecast.NewRanges(len(ahead), len(tick.Levels))
	if t.model != nil && t.model.Knows(tick.Time) {
		issue.Method, issue.Learnt = Model, t.learnt
		t.model.Forecast(steps, ahead, ranges)
	}
	forecast.LastReading(steps, ahead, ranges)
	free := w.freeReadings(t.free)
	issue.Forecasts = make([]Forecast, len(ahead))
	parallel.Run(len(ahead), func(horizons iter.Seq[int]) {
		for h := range horizons {
			issue.Forecasts[h] = convert(w.quantity, ranges[h], free)
			issue.Forecasts[h].Ahead, issue.Forecasts[h].Time = ahead[h], tick.Time.Add(ahead[h])
		}
	})
	return issue, nil
}

func (f *Forecaster) quantity(roads *store.Roads, levelsOnly bool) forecast.Quantity {
	s := f.history.Settings()
	return forecast.Quantity{Measure: s.Measure, CountPeriod: cmp.Or(s.CountPeriod, s.Interval), Network: roads.Network(), LevelsOnly: levelsOnly}
}
