package replay

import (
	"iter"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/tracker"
	"github.com/tailback/tailback/road"
)

// Overlap says how the part of a log that is no later than a history's last tick
// compares with the history. A stored tick never changes, so none of that part
// is added.
type Overlap struct {
	Stored int // ticks that the history holds already

	// Unchecked counts the readings in stored ticks whose values could not be
	// compared, because their levels depend on a learnt free speed.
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
	means   []float64

	stored tracker.Tick // the first that is not before the log's tick
	next   func() (tracker.Tick, error, bool)
	stop   func()
}

func newComparison(history *store.History, overlap *Overlap) *comparison {
	return &comparison{history: history, overlap: overlap, means: make([]float64, history.Network().NumSegments())}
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
	road.Average(readings, c.means)
	o, settings, present := c.overlap, c.history.Settings(), c.stored.Time.Equal(start)
	lost := o.Lost
	for _, r := range readings {
		if present && c.stored.Levels[r.Segment].Known() {
			level, certain := levelOf(c.means[r.Segment], r.Segment, c.history.Network(), settings)
			if !certain {
				o.Unchecked++
				continue
			}
			if level == c.stored.Levels[r.Segment] {
				continue
			}
		}
		if o.Lost++; o.Lost == 1 {
			o.FirstTick, o.FirstSegment = start, r.Segment
		}
	}
	if o.Lost == lost {
		o.Stored++
	}
	return nil
}

func (c *comparison) seek(start time.Time) (err error) {
	more := true
	if c.next == nil {
		_, end, _ := c.history.Span()
		c.next, c.stop = iter.Pull2(c.history.Ticks(start, end))
		c.stored, err, more = c.next()
	}
	for err == nil && more && c.stored.Time.Before(start) {
		c.stored, err, more = c.next()
	}
	return err
}

// levelOf returns the level that a segment's mean reading makes. It is not
// certain if it depends on earlier readings too.
func levelOf(mean float64, s road.Segment, net *road.Network, settings tracker.Settings) (level road.Level, certain bool) {
	switch free, length := net.FreeSpeeds[s], net.Lengths[s]; settings.Measure {
	case road.Volume:
		return road.LevelOf(mean / settings.Interval.Hours()), true
	case road.Speed:
		return road.LevelOf(100 * (1 - mean/free)), free > 0
	case road.TravelTime:
		return road.LevelOf(100 * (1 - 3.6*length/mean/free)), free > 0 && length > 0
	default:
		return road.LevelOf(mean), true
	}
}
