package service

import (
	"context"
	"fmt"
	"time"

	"github.com/tailback/tailback/internal/eventtime"
	"github.com/tailback/tailback/internal/publish"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/tracker"
	"github.com/tailback/tailback/stream"
)

// On a backlog, many ticks share a commit, up to these limits.
const (
	maxCommitLevels = 1 << 20  // ticks times segments
	maxCommitBytes  = 16 << 20 // of messages to publish
	commitEvery     = 5 * time.Second
)

// tracking is the loop from the readings topic to the history. It belongs to
// one goroutine.
type tracking struct {
	*Service
	settings  tracker.Settings
	tracker   *tracker.Tracker
	assembler *eventtime.Assembler
	topics    *publish.Topics
	last      *tracker.Tick // nil before the first

	queues []queue // by Kafka partition
	counts counts

	pending     store.Commit
	outgoing    int  // bytes in pending.Outbox
	unsaved     bool // something was read since the last commit
	committedAt time.Time
}

func newTracking(s *Service) (*tracking, error) {
	h, now := s.History, time.Now()
	t := &tracking{Service: s, settings: h.Settings(), committedAt: now}
	t.topics = publish.NewTopics(h.Network(), h.Graph(), t.settings, s.Encoding)
	var err error
	if t.tracker, err = h.Tracker(); err != nil {
		return nil, err
	}
	saved, err := loadSource(h)
	if err != nil {
		return nil, err
	}
	t.counts = newCounts(s.Log, saved.Counts)
	config := eventtime.Config{Grid: t.settings.Grid(), Segments: h.Network().NumSegments(), Grace: s.Grace}
	if t.assembler, err = eventtime.New(config, saved.Assembler, now); err != nil {
		return nil, err
	}
	if _, last, ok := h.Span(); ok {
		tick, err := h.At(last)
		if err != nil {
			return nil, err
		}
		t.last = &tick
		t.assembler.Skip(last, measured(tick), now) // a replay may have added ticks
	}
	return t, nil
}

func measured(tick tracker.Tick) (segments int) {
	for _, l := range tick.Levels {
		if l.Known() {
			segments++
		}
	}
	return segments
}

func (t *tracking) run(ctx context.Context) error {
	consumer := stream.NewConsumer(t.Cluster, stream.ReadingsTopic(t.name))
	defer consumer.Close()
	outage := outage{log: t.Log, of: "reading from Kafka"}
	defer t.counts.summarize()
	for ctx.Err() == nil {
		failure := t.fetch(ctx, consumer)
		if outage.note(ctx, failure); failure != nil {
			t.setReady(failure)
			sleep(ctx, retryEvery)
			t.assembler.Interrupt(time.Now())
			continue
		}
		busy, err := t.work(ctx, time.Now())
		if err != nil {
			return err
		}
		if len(t.pending.Outbox) > 0 || t.unsaved && time.Since(t.committedAt) >= commitEvery {
			if err := t.commit(); err != nil {
				return err
			}
		}
		t.setReady(t.lagging())
		if !busy {
			sleep(ctx, pollEvery)
		}
	}
	if !t.unsaved {
		return nil
	}
	return t.commit()
}

// work goes as far as the fetched messages allow. now is the time of the fetch:
// nothing is known of the topic after that, however long the work takes.
func (t *tracking) work(ctx context.Context, now time.Time) (busy bool, err error) {
	for ctx.Err() == nil {
		took, err := t.take(now)
		if err != nil {
			return busy, err
		}
		tick, closed := t.assembler.Next(now)
		if err := t.rejectRefusals(); err != nil {
			return busy, err
		}
		if closed {
			if err := t.track(tick); err != nil {
				return busy, err
			}
		} else if !took {
			break
		}
		busy, t.unsaved = true, true
		if len(t.pending.Ticks)*t.History.Network().NumSegments() >= maxCommitLevels || t.outgoing >= maxCommitBytes {
			if err := t.commit(); err != nil {
				return busy, err
			}
		}
	}
	return busy, nil
}

func (t *tracking) track(closed eventtime.Tick) error {
	start := time.UnixMilli(closed.Start).In(t.History.Zone())
	t.counts.total[used] += int64(len(closed.Readings))
	tick, err := t.tracker.Step(start, closed.Readings)
	if err != nil {
		return fmt.Errorf("tracking the tick at %s: %w", t.History.Stamp(start), err)
	}
	messages, err := t.topics.Partitions(t.last, tick)
	if err != nil {
		return err
	}
	for _, event := range t.topics.Events(t.last, tick, publish.Lives(tick.Jams)) {
		message, err := t.Encoding.Marshal(event)
		if err != nil {
			return fmt.Errorf("an event of the tick at %s: %w", t.History.Stamp(start), err)
		}
		t.send(stream.EventsTopic(t.name), message)
	}
	if t.last == nil {
		t.Log.Info().Str("tick", t.History.Stamp(start)).Int("measured", measured(tick)).Msg("tracked the first tick")
	}
	t.last, t.pending.Ticks = &tick, append(t.pending.Ticks, tick)
	t.send(stream.PartitionsTopic(t.name), messages...)
	return nil
}

func (t *tracking) send(topic string, messages ...[]byte) {
	for _, m := range messages {
		t.pending.Outbox = append(t.pending.Outbox, store.Outgoing{Topic: topic, Value: m})
		t.outgoing += len(m)
	}
}

func (t *tracking) commit() (err error) {
	if len(t.pending.Ticks) > 0 {
		if t.pending.State, err = t.tracker.State(); err != nil {
			return err
		}
	}
	if t.pending.Source, err = encodeSource(t.assembler, t.counts.total); err != nil {
		return err
	}
	if err := t.History.Commit(t.pending); err != nil {
		return err
	}
	t.pending, t.outgoing, t.unsaved, t.committedAt = store.Commit{}, 0, false, time.Now()
	select {
	case t.committed <- struct{}{}:
	default:
	}
	return nil
}
