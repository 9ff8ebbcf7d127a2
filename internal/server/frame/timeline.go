package frame

import (
	"context"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Timeline sums up ticks, in columns with an entry for each.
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

// Chart makes the timelines of one history. It is safe for concurrent use.
type Chart struct{ history *store.History }

// NewChart returns the Chart of a history.
func NewChart(h *store.History) *Chart { return &Chart{h} }

// Timeline sums up no more than most ticks, at least 2, from one tick to another.
func (c *Chart) Timeline(ctx context.Context, from, to time.Time, most int) (Timeline, error) {
	t := Timeline{
		IntervalSeconds: c.history.Settings().Interval.Seconds(),
		Times:           []int64{}, CongestedMetres: []float64{}, CongestedSegments: []int{}, Jams: []int{}, MeanLevel: []road.Level{},
	}
	if first, last, ok := c.history.Span(); ok {
		t.First, t.Last = &first, &last
	}
	times, err := c.sample(from, to, most)
	if err != nil {
		return t, err
	}
	for _, at := range times {
		if err := ctx.Err(); err != nil {
			return t, err
		}
		s, err := c.history.Sums(at)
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
// the sample holds still while a live history grows.
func (c *Chart) sample(from, to time.Time, most int) ([]time.Time, error) {
	times, err := c.history.Times(from, to, most+1)
	if err != nil || len(times) <= most {
		return times, err
	}
	times = times[:1]
	if most > 2 {
		interval := c.history.Settings().Interval
		steps := (to.UnixMilli()-from.UnixMilli())/interval.Milliseconds()/int64(most-2) + 1
		grid := road.Grid{Interval: time.Duration(steps) * interval}
		for len(times) < most-1 {
			next := time.UnixMilli(grid.Floor(times[len(times)-1].UnixMilli())).Add(grid.Interval)
			found, err := c.history.Times(next, to.Add(-time.Millisecond), 1)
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
