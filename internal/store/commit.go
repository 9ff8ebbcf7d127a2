package store

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/tracker"
)

// Commit is what becomes durable together.
type Commit struct {
	Ticks  []tracker.Tick // in order, after those committed before
	State  []byte         // the tracker's, after the last of Ticks; nil keeps the old
	Source []byte         // the stream's own state, such as offsets; nil keeps the old
	Outbox []Outgoing     // to be published
}

// Commit stores all of c, or nothing.
func (h *History) Commit(c Commit) error {
	h.writing.Lock()
	defer h.writing.Unlock()
	after, err := h.spanAfter(c.Ticks)
	if err != nil {
		return err
	}
	writes, err := h.enqueue(c.Outbox)
	if err != nil {
		return err
	}
	_, previous, ok := h.Span()
	if !ok && after != nil {
		previous = after.first
	}
	for _, t := range c.Ticks {
		key := timeKey(t.Time)
		writes = append(writes, write{ticksBucket, key, encodeTick(t)}, write{blocksBucket, key, encodeDelta(t.Delta, previous)})
		previous = t.Time
	}
	if c.State != nil {
		writes = append(writes, write{stateBucket, currentKey, appendPacked(nil, c.State)})
	}
	if c.Source != nil {
		writes = append(writes, write{sourceBucket, currentKey, appendPacked(nil, c.Source)})
	}
	if err := h.file.apply(writes); err != nil {
		return err
	}
	h.span.Store(after)
	return nil
}

// spanAfter returns the span with these ticks added. It refuses those that
// would overwrite history, or could not be read back.
func (h *History) spanAfter(ticks []tracker.Tick) (*span, error) {
	s := h.span.Load()
	for _, t := range ticks {
		at := t.Time.In(h.zone)
		var problem string
		switch {
		case s != nil && !at.After(s.last):
			problem = "it is not after the last, " + s.last.Format(time.RFC3339Nano)
		case at.Nanosecond()%int(time.Millisecond) != 0:
			problem = "its time is finer than a millisecond"
		case len(t.Levels) != h.net.NumSegments():
			problem = fmt.Sprintf("it has %d levels for %d segments", len(t.Levels), h.net.NumSegments())
		case !t.Delta.Time.Equal(at):
			problem = "its delta is that of another tick"
		case s == nil && !t.Delta.Full:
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
