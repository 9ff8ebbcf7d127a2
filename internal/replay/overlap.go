package replay

import (
	"iter"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Overlap says how the part of a log that is no later than a history's last tick
// compares with the history. A stored tick never changes, so none of that part
// is added.
type Overlap struct {
	Stored int // ticks that the history holds already

	// Unchecked counts the readings that could not be compared, because their ticks
	// have levels only, and those do not follow from the log alone.
	Unchecked int

	// Lost counts the readings that the history does not reflect: their tick is
	// absent, or it holds another value or level for their segment.
	Lost         int
	FirstTick    time.Time    // of those
	FirstSegment road.Segment // in the latest network

	// OthersLost is like Lost, for the measures that levels do not come from.
	OthersLost int
}

func (o *Overlap) lose(tick time.Time, s road.Segment) {
	o.Lost++
	if o.Lost == 1 {
		o.FirstTick, o.FirstSegment = tick, s
	}
}

// comparison walks through a history beside a log, which is joined to the latest network.
type comparison struct {
	history *store.History
	overlap *Overlap
	derived bool // levels come from the log's volumes and speeds
	means   []float64

	roads *store.Roads   // of the log's tick
	then  []road.Segment // each segment's number in roads, or netdiff.None

	values cursor[store.ValueTick]
	levels levelComparison
}

func (c *comparison) close() {
	c.values.close()
	c.levels.ticks.close()
}

// compare takes the next tick of the log, which must not be after the history's last.
func (c *comparison) compare(start time.Time, readings values.Readings) error {
	h, o := c.history, c.overlap
	if c.means == nil {
		_, last, _ := h.Span()
		c.means = make([]float64, h.Network().NumSegments())
		c.values.start(h.ValueTicks(start, last), func(t store.ValueTick) time.Time { return t.Time })
	}
	if _, err := c.values.seek(h, start); err != nil {
		return err
	}
	if roads := h.RoadsAt(start); roads != c.roads {
		c.roads, c.then = roads, netdiff.Match(h.Network(), roads.Network())
	}
	var stored values.Set
	present := c.values.tick.Time.Equal(start)
	if present {
		stored = c.values.tick.Values
	}
	before, tracked := *o, false
	for _, m := range values.Measures {
		if len(readings[m]) == 0 {
			continue
		}
		road.Average(readings[m], c.means)
		main := m == h.Settings().Measure || c.derived && (m == road.Volume || m == road.Speed)
		tracked = tracked || main
		switch {
		case !main || !present || stored != nil:
			c.compareValues(start, m, readings[m], stored, main)
		case c.derived:
			o.Unchecked += len(readings[m])
		default:
			if err := c.compareLevels(start, readings[m]); err != nil {
				return err
			}
		}
	}
	if o.Lost == before.Lost && (tracked || o.OthersLost == before.OthersLost) {
		o.Stored++
	}
	return nil
}

func (c *comparison) compareValues(start time.Time, m road.Measure, readings []road.Reading, stored values.Set, main bool) {
	for _, r := range readings {
		switch s := c.then[r.Segment]; {
		case s != netdiff.None && sameValue(stored.Of(m, s), c.means[r.Segment]):
		case main:
			c.overlap.lose(start, r.Segment)
		default:
			c.overlap.OthersLost++
		}
	}
}

// sameValue allows for the rounding of a conversion between units, and for no more.
func sameValue(a, b float64) bool { return math.Abs(a-b) <= 1e-9*b }

// cursor moves forward through the ticks of a history.
type cursor[T any] struct {
	tick   T
	begun  bool
	timeOf func(T) time.Time
	next   func() (T, error, bool)
	stop   func()
}

func (c *cursor[T]) start(ticks iter.Seq2[T, error], timeOf func(T) time.Time) {
	c.timeOf = timeOf
	c.next, c.stop = iter.Pull2(ticks)
}

// seek moves on to the first tick that is not before t, and returns how far it moved.
func (c *cursor[T]) seek(h *store.History, t time.Time) (steps int, err error) {
	for ; !c.begun || c.timeOf(c.tick).Before(t); steps++ {
		tick, err, more := c.next()
		if !more {
			return 0, h.NoTick("at or after " + output.TimeIn(t, h.Zone()))
		} else if err != nil {
			return 0, err
		}
		c.tick, c.begun = tick, true
	}
	return steps, nil
}

func (c *cursor[T]) close() {
	if c.stop != nil {
		c.stop()
	}
}
