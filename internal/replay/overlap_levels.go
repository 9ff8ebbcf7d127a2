package replay

import (
	"cmp"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// levelComparison is what it takes to compare a log with ticks that have no values.
type levelComparison struct {
	ticks   cursor[tracker.Tick]
	roads   *store.Roads // of the gauge
	gauge   *road.Gauge  // makes the levels that the log alone would give
	partial bool         // the gauge has missed some of the stored ticks so far
}

// compareLevels compares readings, whose means are in c.means, with the levels of the
// stored tick at start.
func (c *comparison) compareLevels(start time.Time, readings []road.Reading) error {
	l, net := &c.levels, c.roads.Network()
	if err := l.seek(c.history, c.roads, start); err != nil {
		return err
	}
	stored, means := l.ticks.tick, netdiff.Gather(c.means, netdiff.Invert(c.then, net.NumSegments()), math.NaN())
	for _, f := range stored.Faults {
		if f.Status != health.Silent {
			means[f.Segment] = math.NaN() // the history withheld it
		}
	}
	levels := l.gauge.Step(start, means)
	for _, r := range readings {
		switch s := c.then[r.Segment]; {
		case s == netdiff.None:
			c.overlap.lose(start, r.Segment)
		case math.IsNaN(means[s]):
		case stored.Levels[s].Known() && l.partial && learnt(net, c.history.Settings().Measure, s):
			c.overlap.Unchecked++ // even if the levels are equal, which would be chance
		case stored.Levels[s] != levels[s]:
			c.overlap.lose(start, r.Segment)
		}
	}
	return nil
}

// seek moves on to the stored tick at start, whose network is roads.
func (l *levelComparison) seek(h *store.History, roads *store.Roads, start time.Time) error {
	first, last, _ := h.Span()
	if l.gauge == nil {
		l.partial = start.After(first)
		l.ticks.start(h.Ticks(start, last), func(t tracker.Tick) time.Time { return t.Time })
	}
	for l.roads != roads { // through each version between, as the tracker moved
		next, s := roads, h.Settings()
		if l.roads != nil {
			next = h.Versions()[l.roads.Version+1]
		}
		gauge := road.NewGauge(next.Network(), road.GaugeOptions{Measure: s.Measure, CountPeriod: cmp.Or(s.CountPeriod, s.Interval)})
		if l.roads != nil {
			gauge.CarryOver(l.gauge, netdiff.Match(next.Network(), l.roads.Network()))
		}
		l.roads, l.gauge = next, gauge
	}
	steps, err := l.ticks.seek(h, start)
	l.partial = l.partial || steps > 1
	return err
}

// learnt reports whether a segment's level depends on its earlier readings.
func learnt(net *road.Network, m road.Measure, s road.Segment) bool {
	switch m {
	case road.Speed:
		return net.FreeSpeeds[s] == 0
	case road.TravelTime:
		return net.FreeSpeeds[s] == 0 || net.Lengths[s] == 0
	default:
		return false
	}
}
