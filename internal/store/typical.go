package store

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// TypicalOptions returns those with which the history's typical is learnt.
func (h *History) TypicalOptions() typical.Options {
	s := h.Settings()
	return typical.Options{Calendar: typical.NewCalendar(h.zone, s.Holidays), Measure: s.Measure, Threshold: s.Threshold, Interval: s.Interval}
}

// TypicalReader reads what was typical at any time, exactly as the tracker had it then. It keeps
// the rows of one time for the next, so ask in rising order. It is not safe for concurrent use.
type TypicalReader struct {
	profile  *typical.Profile
	rows     rowDecoder
	calendar typical.Calendar
	cached   map[typical.HalfHour][]byte
	err      error
}

// Typical returns a reader whose segments are those of net, matched by id. If some segments
// are given, it reads only those, and numbers them from 0 in that order.
func (h *History) Typical(net *road.Network, only []road.Segment) *TypicalReader {
	o, segments := h.TypicalOptions(), net.NumSegments()
	if only != nil {
		segments = len(only)
	}
	t := &TypicalReader{rows: rowDecoder{h: h, net: net, only: only}, calendar: o.Calendar, cached: map[typical.HalfHour][]byte{}}
	t.profile = typical.NewProfile(o, segments, t.row)
	return t
}

// At returns the typical of the tick that starts at a time, which may be up to 20 hours after
// the last tick. The result is valid until the next call.
func (t *TypicalReader) At(at time.Time) (typical.Moment, error) {
	if len(t.cached) > 2*int(typical.Reach) {
		oldest := t.calendar.HalfHour(at) - typical.Reach
		maps.DeleteFunc(t.cached, func(h typical.HalfHour, _ []byte) bool { return h < oldest })
	}
	moment := t.profile.At(at)
	return moment, t.err
}

func (t *TypicalReader) row(at typical.HalfHour) []byte {
	codes, cached := t.cached[at]
	if cached || t.err != nil {
		return codes
	}
	t.err = t.rows.h.file.view(func(r reader) error {
		return r.scan(typicalBucket, rowKey(at), func(key, value []byte) (bool, error) {
			if !bytes.Equal(key, rowKey(at)) {
				return false, nil
			}
			row, _, err := t.rows.decode(key, value)
			codes = row.Codes
			return false, err
		})
	})
	t.cached[at] = codes
	return codes
}

// rowKey is the time key of a half hour's start on the local clock, as if that showed UTC.
func rowKey(h typical.HalfHour) []byte { return timeKey(h.Clock()) }

func rowAt(key []byte) typical.HalfHour { return typical.HalfHourOnClock(keyTime(key)) }

func (r reader) lastTypicalKey() ([]byte, error) {
	if r.format() == 1 {
		return nil, nil
	}
	key, err := r.floor(typicalBucket, numberKey(^uint64(0)), anyRecord)
	return slices.Clone(key), err
}

// typicalWrites stores each row with its distance from the one before, so that a loss is noticed.
func (h *History) typicalWrites(r reader, rows []typical.Row) (writes []write, err error) {
	if len(rows) == 0 {
		return nil, nil
	}
	previous, err := r.lastTypicalKey()
	for _, row := range rows {
		var distance typical.HalfHour
		if previous != nil {
			distance = row.At - rowAt(previous)
		}
		value := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(h.Latest().Version)), uint64(distance))
		previous = rowKey(row.At)
		writes = append(writes, write{typicalBucket, previous, appendPacked(value, row.Codes)})
	}
	return writes, err
}

// oldestTypicalFor returns the time of the key of the oldest row that a tick at t needs.
func (h *History) oldestTypicalFor(t time.Time) time.Time {
	return (h.TypicalOptions().Calendar.HalfHour(t) - typical.Reach).Clock()
}

// typicalTable returns the rows that the next tick can need.
func (h *History) typicalTable() (*typical.Table, error) {
	table := new(typical.Table)
	_, last, ok := h.Span()
	if !ok {
		return table, nil
	}
	return table, h.scanTypical(timeKey(h.oldestTypicalFor(last)), table.Add)
}

func (h *History) verifyTypical() error { return h.scanTypical(nil, func(typical.Row) {}) }

// scanTypical visits the rows from a key on, by the segments of the latest network.
func (h *History) scanTypical(from []byte, visit func(typical.Row)) error {
	rows := rowDecoder{h: h, net: h.Network()}
	var last typical.Row
	return h.file.view(func(r reader) error {
		return r.scan(typicalBucket, from, func(key, value []byte) (bool, error) {
			row, previous, err := rows.decode(key, value)
			if err == nil && last.Codes != nil && previous != last.At {
				err = errPreviousMissing
			}
			if err == nil {
				visit(row)
			}
			last = row
			return true, err
		})
	})
}

// rowDecoder decodes rows of any version of the network into the segments of one.
type rowDecoder struct {
	h       *History
	net     *road.Network
	only    []road.Segment // or nil for all
	matches map[*Roads][]road.Segment
}

// decode also returns the half hour of the row that was stored before this one.
func (c *rowDecoder) decode(key, value []byte) (row typical.Row, previous typical.HalfHour, err error) {
	d := newDecoder(value)
	version, distance, codes := d.Uint(), typical.HalfHour(d.Uint()), d.packed()
	versions := c.h.Versions()
	d.Require(len(key) == 8 && version < uint64(len(versions)) && len(codes) == versions[version].Network().NumSegments())
	if err := d.finish(); err != nil {
		return row, 0, err
	}
	row.At = rowAt(key)
	if roads := versions[version]; roads.Network() == c.net && c.only == nil {
		row.Codes = slices.Clone(codes)
	} else {
		row.Codes = netdiff.Gather(codes, c.matchesIn(roads), 0)
	}
	return row, row.At - distance, nil
}

// matchesIn returns the position in a version of each segment that is wanted.
func (c *rowDecoder) matchesIn(roads *Roads) []road.Segment {
	if roads.Network() == c.net {
		return c.only
	}
	if c.matches == nil {
		c.matches = map[*Roads][]road.Segment{}
	}
	if c.matches[roads] == nil {
		c.matches[roads] = netdiff.Match(c.net, roads.Network())
		if c.only != nil {
			c.matches[roads] = netdiff.Gather(c.matches[roads], c.only, netdiff.None)
		}
	}
	return c.matches[roads]
}
