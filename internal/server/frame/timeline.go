package frame

import (
	"context"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Timeline summarizes ticks, in columns with an entry for each.
type Timeline struct {
	First             *time.Time   `json:"first"` // of the whole history; null before its first tick
	Last              *time.Time   `json:"last"`
	IntervalSeconds   float64      `json:"interval_seconds"`
	Times             []int64      `json:"times"` // Unix milliseconds
	CongestedMetres   []float64    `json:"congested_m"`
	CongestedSegments []int        `json:"congested_segments"`
	Jams              []int        `json:"jams"`
	MeanLevel         []road.Level `json:"mean_level"`
}

// NewTimeline summarizes the ticks from one time to another. If there are more than
// maxTicks, which must be at least 2, it takes a sample.
func NewTimeline(ctx context.Context, h *store.History, from, to time.Time, maxTicks int) (Timeline, error) {
	t := Timeline{
		IntervalSeconds: h.Settings().Interval.Seconds(),
		Times:           []int64{}, CongestedMetres: []float64{}, CongestedSegments: []int{}, Jams: []int{}, MeanLevel: []road.Level{},
	}
	if first, last, ok := h.Span(); ok {
		t.First, t.Last = &first, &last
	}
	times, err := sample(h, from, to, maxTicks)
	if err != nil {
		return t, err
	}
	for _, at := range times {
		if err := ctx.Err(); err != nil {
			return t, err
		}
		s, err := h.Sums(at)
		if err != nil {
			return t, err
		}
		t.Times, t.Jams, t.MeanLevel = append(t.Times, at.UnixMilli()), append(t.Jams, s.Jams), append(t.MeanLevel, s.Mean)
		t.CongestedMetres, t.CongestedSegments = append(t.CongestedMetres, s.Metres), append(t.CongestedSegments, s.Segments)
	}
	return t, nil
}

// sample returns every tick if there are few enough. Otherwise it returns both
// ends and the first tick of each step of a grid. The grid is fixed in time, so
// the sample does not shift while a live history grows.
func sample(h *store.History, from, to time.Time, maxTicks int) ([]time.Time, error) {
	times, err := h.Times(from, to, maxTicks+1)
	if err != nil || len(times) <= maxTicks {
		return times, err
	}
	if to, err = h.Floor(to); err != nil { // the window may end between two ticks
		return nil, err
	}
	times = times[:1]
	if maxTicks > 2 {
		interval := h.Settings().Interval
		steps := (to.UnixMilli()-from.UnixMilli())/interval.Milliseconds()/int64(maxTicks-2) + 1
		grid := road.Grid{Interval: time.Duration(steps) * interval}
		for len(times) < maxTicks-1 {
			next := time.UnixMilli(grid.Floor(times[len(times)-1].UnixMilli())).Add(grid.Interval)
			found, err := h.Times(next, to.Add(-time.Millisecond), 1)
			if err != nil {
				return nil, err
			} else if len(found) == 0 {
				break
			}
			times = append(times, found[0])
		}
	}
	return append(times, to), nil
}
