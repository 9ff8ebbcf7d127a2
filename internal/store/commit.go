package store

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/tracker"
)

// Commit is what becomes durable together.
type Commit struct {
	Ticks   []tracker.Tick // in order, after those committed before
	Values  []values.Set   // one for each tick, or none; nil for a tick that has levels only
	Delays  []Delays       // one for each tick, or none
	Typical []typical.Row  // the half hours that ended before the last of Ticks, and after those committed before
	Late    []Late
	Inputs  []byte     // how readings are read and joined; nil keeps the old
	State   []byte     // the tracker's, after the last of Ticks; nil keeps the old
	Source  []byte     // the stream's own state, such as offsets; nil keeps the old
	Outbox  []Outgoing // to be published
	// Chunk says that Compact will follow. If Ticks are exactly the next chunk, it is then
	// made at once, which saves storing their values by tick and reading them back.
	Chunk bool
}

// Delays are the vehicle-hours that were lost in one tick. A slice is nil, or a number NaN, if that is not known.
type Delays struct {
	Queues    []float64 // by each of its queues, against the free speed
	Incidents []float64 // by each of its incidents, against the usual speed
}

func (c Commit) valuesOf(tick int) values.Set {
	if tick >= len(c.Values) {
		return nil
	}
	return c.Values[tick]
}

func (c Commit) delaysOf(tick int) Delays {
	if tick >= len(c.Delays) {
		return Delays{}
	}
	return c.Delays[tick]
}

// Commit stores all of c, or nothing.
func (h *History) Commit(c Commit) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	after, err := h.spanAfter(c)
	if err != nil {
		return err
	}
	writes, err := h.enqueue(c.Outbox)
	if err != nil {
		return err
	}
	late, lateBytes := h.lateWrites(c.Late, h.summary.Load().lateRecords)
	writes = append(writes, late...)
	var jams *jamsAndFaults
	var first time.Time // of the ticks that stay, if any expire
	var gone Expired
	if len(c.Ticks) > 0 {
		err := h.file.view(func(r reader) (err error) {
			if jams, err = h.takeLastJams(r); err != nil {
				return err
			}
			var expired []write
			if expired, first, gone, err = h.expire(r, after.last, len(c.Ticks)); err != nil {
				return err
			}
			if !first.IsZero() {
				old, size, err := expireLate(r, first)
				if err != nil {
					return err
				}
				expired, lateBytes = append(expired, old...), lateBytes-size
				gone.LateBytes = size
			}
			learnt, err := h.keepLearnt(r, c)
			if err != nil {
				return err
			}
			rows, err := h.typicalWrites(r, c.Typical)
			if err != nil {
				return err
			}
			summaries, err := h.recordJams(r, c.Ticks, first)
			writes = slices.Concat(writes, expired, learnt, rows, summaries)
			return err
		})
		if err != nil {
			return err
		}
	}
	chunked, err := h.isNextChunk(c)
	if err != nil {
		return err
	}
	var encoder cellEncoder
	sets := make([]values.Set, len(c.Ticks))
	copy(sets, c.Values)
	for i, t := range c.Ticks {
		key, set := timeKey(t.Time), c.valuesOf(i)
		record := appendVersion(h.appendSums(encodeTick(t, set != nil), t), h.Latest().Version)
		record = appendIncidents(record, t, c.delaysOf(i).Incidents)
		writes = append(writes, write{ticksBucket, key, record}, write{changesBucket, key, jams.record(t)},
			write{queuesBucket, key, encodeQueues(t.Time, t.Queues, c.delaysOf(i).Queues)})
		if set != nil && !chunked {
			writes = append(writes, write{recentBucket, key, encoder.appendValues(nil, set)})
		}
	}
	if chunked {
		writes = append(writes, chunkWrites(c.Ticks, sets, h.settings.Measure)...)
	}
	if c.Inputs != nil {
		writes = append(writes, write{inputsBucket, currentKey, appendPacked(nil, c.Inputs)})
	}
	if c.State != nil {
		writes = append(writes, write{stateBucket, currentKey, appendPacked(nil, c.State)})
	}
	if c.Source != nil {
		writes = append(writes, write{sourceBucket, currentKey, appendPacked(nil, c.Source)})
	}
	before := h.span.Load()
	if !first.IsZero() {
		// A reader that misses an expired record must already see why.
		h.expired.Store(true)
		h.span.Store(&span{first, before.last})
		after = &span{first, after.last}
	}
	err = h.write(writes, func(s *summary) {
		s.measures |= measuresOf(c.Values...)
		s.lateRecords, s.lateBytes = s.lateRecords+len(late), s.lateBytes+lateBytes
	})
	if err != nil {
		h.span.Store(before)
		return err
	}
	if len(c.Ticks) > 0 {
		h.lastJams = jams
		h.span.Store(after)
		close(*h.changed.Swap(new(make(chan struct{}))))
	}
	if gone.Ticks > 0 && h.retention.Deleted != nil {
		h.retention.Deleted(gone)
	}
	return nil
}

// takeLastJams returns the jams of the last tick. The History forgets them until the
// commit succeeds, so after a failure it reads them from the file again.
func (h *History) takeLastJams(r reader) (s *jamsAndFaults, err error) {
	s, h.lastJams = h.lastJams, nil
	if s != nil {
		return s, nil
	}
	s = newJamsAndFaults(false)
	if _, last, ok := h.Span(); ok {
		err = h.advance(r, s, last)
	}
	return s, err
}

// spanAfter returns the span with these ticks added. It refuses those that
// would overwrite history, or could not be read back.
func (h *History) spanAfter(c Commit) (*span, error) {
	s, roads := h.span.Load(), h.Latest()
	segments := roads.Network().NumSegments()
	for i, t := range c.Ticks {
		at := t.Time.In(h.zone)
		var problem string
		switch {
		case s != nil && !at.After(s.last):
			problem = "it is not after the last, " + s.last.Format(time.RFC3339Nano)
		case at.Nanosecond()%int(time.Millisecond) != 0:
			problem = "its time is finer than a millisecond"
		case len(t.Levels) != segments:
			problem = fmt.Sprintf("it has %d levels for %d segments", len(t.Levels), segments)
		case !t.Delta.Time.Equal(at):
			problem = "its delta is that of another tick"
		case slices.ContainsFunc(slices.Collect(maps.Values(c.valuesOf(i))), func(v []float64) bool { return len(v) != segments }):
			problem = "its values are those of another network"
		case (s == nil || s.last.Before(roads.Since)) && !t.Delta.Full:
			problem = "the ticks before it were not stored"
		case s == nil:
			s = &span{at, at}
		default:
			s = &span{s.first, at}
		}
		if problem != "" {
			return nil, fmt.Errorf("%s: cannot store tick %s: %s", h.file.path, at.Format(time.RFC3339Nano), problem)
		}
	}
	return s, nil
}
