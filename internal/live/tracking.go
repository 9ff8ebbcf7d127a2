package live

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/live/publish"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// stretch is all that comes of one stretch of the readings topic, and becomes
// one commit. It goes through three goroutines in turn: intake, track, commit.
type stretch struct {
	closed []eventtime.Tick
	counts map[string]int64 // of the whole history, at its end
	store.Commit

	rejectBytes int           // in Outbox
	took, last  time.Duration // to track all its ticks, and the last
}

// track takes the closed ticks of each stretch through the tracker.
func (s *Service) track(t *tracker.Tracker, in <-chan *stretch, pass func(*stretch)) (err error) {
	for st := range in {
		for _, closed := range st.closed {
			start, began := time.UnixMilli(closed.Start).In(s.History.Zone()), time.Now()
			tick, err := t.Step(start, closed.Readings)
			if err != nil {
				return fmt.Errorf("tracking the tick at %s: %w", s.History.Stamp(start), err)
			}
			st.Ticks, st.last = append(st.Ticks, tick), time.Since(began)
			st.took += st.last
		}
		st.closed = nil
		if len(st.Ticks) > 0 {
			if st.State, err = t.State(); err != nil {
				return err
			}
		}
		pass(st)
	}
	return nil
}

// commit stores each stretch with the messages that its ticks give. last is the
// history's last tick, or nil.
func (s *Service) commit(last *tracker.Tick, in <-chan *stretch, out *outbox) error {
	h := s.History
	topics := publish.NewTopics(h.Network(), h.Graph(), h.Settings(), s.Encoding)
	for st := range in {
		first := last == nil && len(st.Ticks) > 0
		for _, tick := range st.Ticks {
			if err := s.describe(st, topics, last, tick); err != nil {
				return fmt.Errorf("the messages of the tick at %s: %w", h.Stamp(tick.Time), err)
			}
			last = &tick
		}
		if err := out.commit(st.Commit); err != nil {
			return err
		}
		if first {
			s.Log.Info().Str("tick", h.Stamp(st.Ticks[0].Time)).Int("measured", measured(st.Ticks[0])).Msg("tracked the first tick")
		}
		s.noteCommitted(st)
	}
	return nil
}

func (s *Service) describe(st *stretch, topics *publish.Topics, last *tracker.Tick, tick tracker.Tick) error {
	for _, event := range topics.Events(last, tick, publish.EventJams(tick.Jams)) {
		message, err := s.Encoding.Marshal(event)
		if err != nil {
			return err
		}
		st.send(stream.EventsTopic(s.name), message)
	}
	messages, err := topics.Partitions(last, tick)
	st.send(stream.PartitionsTopic(s.name), messages...)
	return err
}

func (st *stretch) send(topic string, messages ...[]byte) {
	for _, m := range messages {
		st.Outbox = append(st.Outbox, store.Outgoing{Topic: topic, Value: m})
	}
}

func lastTick(h *store.History) (*tracker.Tick, error) {
	_, last, ok := h.Span()
	if !ok {
		return nil, nil
	}
	tick, err := h.At(last)
	return &tick, err
}

func measured(tick tracker.Tick) (segments int) {
	for _, l := range tick.Levels {
		if l.Known() {
			segments++
		}
	}
	return segments
}
