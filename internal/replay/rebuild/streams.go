package rebuild

import (
	"errors"
	"iter"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// part is what one stream has for one time. The merge may keep and change its slices.
type part struct {
	time     time.Time
	network  *road.Network // that numbers its segments
	readings values.Readings
	stored   *store.Recorded // nil unless it is a tick of the source
}

// stream yields parts in order of time, and stops at the first error.
type stream = iter.Seq2[part, error]

// The positions in the list of streams. The logs follow.
const (
	lateIndex = iota
	storedIndex
)

// streams returns all that is merged. Where two have a segment's measure in one tick,
// the later in this list wins.
func (p *Plan) streams() []stream {
	streams := []stream{lateIndex: p.lateStream, storedIndex: p.storedStream}
	for _, log := range p.Logs {
		streams = append(streams, p.logStream(log))
	}
	return streams
}

// lateStream yields the readings that came too late to be tracked live. They only fill
// gaps: a stored mean does not say how many readings it has, or whether these are among them.
func (p *Plan) lateStream(yield func(part, error) bool) {
	all := p.Late
	if all == nil {
		all = p.Source.LateReadings(time.UnixMilli(math.MinInt64), time.UnixMilli(math.MaxInt64))
	}
	for late, err := range all {
		if err == nil && len(late.Detectors) > 0 {
			err = errors.New("the late readings name detectors, and the plan does not join them")
		}
		if err != nil {
			yield(part{}, err)
			return
		}
		if !yield(part{time: late.Start, network: late.Roads.Network(), readings: late.Readings}, nil) {
			return
		}
	}
}

func (p *Plan) storedStream(yield func(part, error) bool) {
	ticks := p.Ticks
	if ticks == nil {
		ticks = p.Source.Recorded()
	}
	for t, err := range ticks {
		if !yield(part{t.Time, p.Source.RoadsAt(t.Time).Network(), readingsOf(t), &t}, err) {
			return
		}
	}
}

func readingsOf(t store.Recorded) values.Readings {
	readings, at := values.Readings{}, t.Time.UnixMilli()
	for m, row := range t.Values {
		list := make([]road.Reading, 0, len(row))
		for s, x := range row {
			if !math.IsNaN(x) {
				list = append(list, road.Reading{Time: at, Segment: road.Segment(s), Value: x})
			}
		}
		readings[m] = list
	}
	return readings
}

// Log is a log that is joined to one network. It is used for the ticks of that network.
type Log struct {
	Network *road.Network
	// Ticks visits each tick that has readings, earliest first, up to the first error.
	// It may reuse the slices, and is called more than once.
	Ticks func(road.Grid, func(start time.Time, readings values.Readings) error) error
}

var errStopped = errors.New("stopped")

func (p *Plan) logStream(log Log) stream {
	return func(yield func(part, error) bool) {
		err := log.Ticks(p.Settings.Grid(), func(start time.Time, readings values.Readings) error {
			if p.network(p.versionAt(start)) != log.Network {
				return nil
			}
			if !yield(part{time: start, network: log.Network, readings: readings.Clone()}, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(part{}, err)
		}
	}
}

// cursor reads a stream one part ahead.
type cursor struct {
	next func() (part, error, bool)
	head part
	more bool // head is set
}

func (c *cursor) advance() (err error) {
	c.head, err, c.more = c.next()
	return err
}

// takeBefore returns the parts that come before end.
func (c *cursor) takeBefore(end time.Time) (parts []part, err error) {
	for err == nil && c.more && c.head.time.Before(end) {
		parts = append(parts, c.head)
		err = c.advance()
	}
	return parts, err
}

// earliest returns the time of the first part that is left; ok is false if none is.
func earliest(cursors []*cursor) (t time.Time, ok bool) {
	for _, c := range cursors {
		if c.more && (!ok || c.head.time.Before(t)) {
			t, ok = c.head.time, true
		}
	}
	return t, ok
}
