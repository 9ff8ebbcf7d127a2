package frame

import (
	"context"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// mostRemembered bounds the ticks whose sums a Chart keeps.
const mostRemembered = 100_000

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

type sums struct {
	metres         float64
	segments, jams int
	mean           road.Level
}

// Chart makes the timelines of one history. A stored tick never changes, so it
// remembers those that it has read. It is safe for concurrent use.
type Chart struct {
	history *store.History

	mu    sync.Mutex
	known map[int64]sums
}

// NewChart returns a Chart that has read nothing yet.
func NewChart(h *store.History) *Chart { return &Chart{history: h, known: map[int64]sums{}} }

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
		s, err := c.sumsAt(at)
		if err != nil {
			return t, err
		}
		t.Times, t.Jams, t.MeanLevel = append(t.Times, at.UnixMilli()), append(t.Jams, s.jams), append(t.MeanLevel, s.mean)
		t.CongestedMetres, t.CongestedSegments = append(t.CongestedMetres, round(s.metres, 1)), append(t.CongestedSegments, s.segments)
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

func (c *Chart) sumsAt(at time.Time) (s sums, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s, ok := c.known[at.UnixMilli()]; ok {
		return s, nil
	}
	if s, err = c.read(at); err == nil {
		if len(c.known) >= mostRemembered {
			clear(c.known)
		}
		c.known[at.UnixMilli()] = s
	}
	return s, err
}

func (c *Chart) read(at time.Time) (s sums, err error) {
	settings, lengths := c.history.Settings(), c.history.Network().Lengths
	for tick, err := range c.history.LevelTicks(at, at) {
		if err != nil {
			return s, err
		}
		var all road.Tally
		for segment, level := range tick.Levels {
			all.Add(level)
			if settings.Congested(level) {
				s.metres += lengths[segment]
				s.segments++
			}
		}
		s.mean = all.Mean()
	}
	for tick, err := range c.history.JamTicks(at, at) {
		if err != nil {
			return s, err
		}
		s.jams = len(tick.Alive)
	}
	return s, nil
}
