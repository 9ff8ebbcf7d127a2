package replay

import (
	"cmp"
	"iter"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Overlap says how the part of a log that is no later than a history's last tick
// compares with the history. A stored tick never changes, so none of that part
// is added.
type Overlap struct {
	Stored int // ticks that the history holds already

	// Unchecked counts the readings in stored ticks whose values could not be
	// compared, because their levels depend on a free speed that was learnt
	// from ticks that the log lacks.
	Unchecked int

	// Lost counts the readings that the history does not reflect: their tick is
	// absent, or it holds another level for their segment.
	Lost         int
	FirstTick    time.Time // of those
	FirstSegment road.Segment
}

// comparison walks through a history beside a log.
type comparison struct {
	history *store.History
	overlap *Overlap
	roads   *store.Roads   // of the stored tick; means and gauge number segments as it does
	matches []road.Segment // by segment of the log, which is joined to the latest network: that of roads, or netdiff.None
	means   []float64
	gauge   *road.Gauge // makes the levels that the log alone would give
	partial bool        // the log lacks some of the stored ticks so far

	stored tracker.Tick // the first that is not before the log's tick
	inLog  bool         // the log has that tick
	next   func() (tracker.Tick, error, bool)
	stop   func()
}

func (c *comparison) close() {
	if c.stop != nil {
		c.stop()
	}
}

// compare takes the next tick of the log, which must not be after the history's last.
func (c *comparison) compare(start time.Time, readings []road.Reading) error {
	if err := c.seek(start); err != nil {
		return err
	}
	c.useRoads(c.history.RoadsAt(c.stored.Time))
	means := make([]float64, len(c.matches))
	road.Average(readings, means)
	c.means = netdiff.Gather(means, netdiff.Invert(c.matches, c.roads.Network().NumSegments()), math.NaN())
	o, present := c.overlap, c.stored.Time.Equal(start)
	for _, f := range c.stored.Faults {
		if present && f.Status != health.Silent {
			c.means[f.Segment] = math.NaN() // the history withheld it
		}
	}
	levels := c.gauge.Step(start, c.means)
	lost := o.Lost
	for _, r := range readings {
		switch s := c.matches[r.Segment]; {
		case s == netdiff.None: // the network did not have the segment then
		case math.IsNaN(c.means[s]):
			continue
		case present && c.stored.Levels[s].Known() && c.partial && c.learnt(s):
			o.Unchecked++ // even if the levels are equal, which would be chance
			continue
		case present && c.stored.Levels[s] == levels[s]:
			continue
		}
		o.Lost++
		if o.Lost == 1 {
			o.FirstTick, o.FirstSegment = start, r.Segment
		}
	}
	if o.Lost == lost {
		o.Stored++
	}
	return nil
}

// seek moves on to the first stored tick that is not before start.
func (c *comparison) seek(start time.Time) error {
	if c.next == nil {
		c.begin(start)
	}
	for c.stored.Levels == nil || c.stored.Time.Before(start) {
		c.partial = c.partial || c.stored.Levels != nil && !c.inLog
		tick, err, more := c.next()
		if !more {
			return c.history.NoTick("at or after " + output.TimeIn(start, c.history.Zone()))
		} else if err != nil {
			return err
		}
		c.stored, c.inLog = tick, false
	}
	c.inLog = c.stored.Time.Equal(start)
	return nil
}

// useRoads moves the comparison to a version of the network, through those before it, as
// the tracker moved.
func (c *comparison) useRoads(roads *store.Roads) {
	for c.roads != roads {
		next, settings := roads, c.history.Settings()
		if c.roads != nil {
			next = c.history.Versions()[c.roads.Version+1]
		}
		gauge := road.NewGauge(next.Network(), road.GaugeOptions{
			Measure: settings.Measure, CountPeriod: cmp.Or(settings.CountPeriod, settings.Interval),
		})
		if c.roads != nil {
			gauge.CarryOver(c.gauge, netdiff.Match(next.Network(), c.roads.Network()))
		}
		c.roads, c.gauge, c.matches = next, gauge, netdiff.Match(c.history.Network(), next.Network())
	}
}

func (c *comparison) begin(start time.Time) {
	first, last, _ := c.history.Span()
	c.partial = start.After(first)
	c.next, c.stop = iter.Pull2(c.history.Ticks(start, last))
}

// learnt reports whether a segment's level depends on its earlier readings.
func (c *comparison) learnt(s road.Segment) bool {
	switch net := c.roads.Network(); c.history.Settings().Measure {
	case road.Speed:
		return net.FreeSpeeds[s] == 0
	case road.TravelTime:
		return net.FreeSpeeds[s] == 0 || net.Lengths[s] == 0
	default:
		return false
	}
}
