package forecaster

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// window is the recent ticks that a forecast starts from, all by the segments of the last one.
// It never changes, and the next window shares its ticks.
type window struct {
	roads    *store.Roads
	quantity forecast.Quantity
	from     time.Time // it has every tick from this time to its last
	ticks    []recentTick
}

type recentTick struct {
	time     time.Time
	readings []float32
	levels   road.Levels // nil unless free speeds have to be found from them
}

// windowAt returns the window that ends with a tick. It reads only those ticks that the last
// window lacks.
func (f *Forecaster) windowAt(ctx context.Context, last store.ReadingTick) (*window, error) {
	h, settings := f.history, f.history.Settings()
	w := &window{roads: h.RoadsAt(last.Time), from: last.Time.Add(time.Millisecond - forecast.RecentSteps*forecast.StepLength(settings.Interval))}
	w.quantity = f.quantity(w.roads, last.Values == nil)
	if first, _, _ := h.Span(); first.After(w.from) && !first.After(last.Time) {
		w.from = first // earlier ticks may have expired since they were read
	}
	next := w.from
	if old := f.recent.Load(); old != nil && old.quantity == w.quantity && !old.from.After(w.from) {
		for _, tick := range old.ticks {
			if !tick.time.Before(w.from) && tick.time.Before(last.Time) {
				w.ticks, next = append(w.ticks, tick), tick.time.Add(time.Millisecond)
			}
		}
	}
	renumber := sync.OnceValue(func() *period.Period { return period.New(h, next, last.Time) })
	for tick, err := range h.ReadingTicks(next, last.Time.Add(-time.Millisecond)) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if h.RoadsAt(tick.Time) != w.roads {
			tick.Levels = period.Column(renumber(), tick.Time, tick.Levels, road.Unknown)[:len(last.Levels)]
			if tick.Values != nil {
				tick.Values = period.Column(renumber(), tick.Time, tick.Values, math.NaN())
			}
		}
		w.add(tick)
	}
	w.add(last)
	f.recent.Store(w)
	return w, nil
}

func (w *window) add(tick store.ReadingTick) {
	added := recentTick{time: tick.Time, readings: make([]float32, len(tick.Levels))}
	for s, level := range tick.Levels {
		if tick.Values == nil {
			added.readings[s] = w.quantity.ReadingOfLevel(road.Segment(s), level)
		} else {
			added.readings[s] = w.quantity.Reading(tick.Values[s], level)
		}
	}
	if w.quantity.Relative() {
		added.levels = tick.Levels
	}
	w.ticks = append(w.ticks, added)
}

func (w *window) steps(interval time.Duration) *forecast.Steps {
	last := w.ticks[len(w.ticks)-1]
	steps := forecast.NewSteps(last.time, interval, forecast.RecentSteps, len(last.readings))
	for _, tick := range w.ticks {
		steps.Add(tick.time, tick.readings)
	}
	steps.Finish()
	return steps
}

// freeReadings returns each segment's reading at free speed, as the tracker knew it at the last
// tick, or NaN. A history keeps only the latest free speeds that were learnt, but a value and its
// level show the one of their own tick. earlier, which may be nil, has those from before the window.
func (w *window) freeReadings(earlier []float64) []float64 {
	free := slices.Repeat([]float64{math.NaN()}, w.quantity.Network.NumSegments())
	if !w.quantity.Relative() {
		return free
	}
	for s := range free {
		free[s] = w.quantity.Free(road.Segment(s))
		if !math.IsNaN(free[s]) {
			continue
		}
		if earlier != nil {
			free[s] = earlier[s]
		}
		start := len(w.ticks) - 1
		for start > 0 && !forecast.ShowsFree(w.ticks[start].readings[s], w.ticks[start].levels[s]) {
			start--
		}
		for _, tick := range w.ticks[start:] {
			free[s] = forecast.LaterFree(free[s], tick.readings[s], tick.levels[s])
		}
	}
	return free
}
