package live

import (
	"context"
	"maps"
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// On a backlog, many ticks share a commit, up to these limits.
const (
	maxCommitTicks   = 256
	maxCommitLevels  = 1 << 18 // ticks times segments
	maxCommitRejects = 4 << 20 // bytes
	backlogCommits   = 250 * time.Millisecond

	// offsetCommits is how often progress is stored when there is nothing to publish.
	offsetCommits = 5 * time.Second
)

// intake is the loop from the readings topic to closed ticks and rejects. It
// belongs to one goroutine.
type intake struct {
	*Service
	settings  tracker.Settings
	assembler *eventtime.Assembler
	outbox    *outbox
	pass      func(*stretch)

	topicID string  // under which the offsets hold
	queues  []queue // by Kafka partition
	counts  counts

	pending  *stretch
	unsaved  bool // something was read since the last stretch was passed on
	passedAt time.Time
}

func newIntake(s *Service, last *tracker.Tick, out *outbox) (*intake, error) {
	h, now := s.History, time.Now()
	saved, err := loadSource(h)
	if err != nil {
		return nil, err
	}
	t := &intake{
		Service: s, settings: h.Settings(), outbox: out,
		topicID: saved.TopicID, counts: newCounts(s.Log, saved.Counts), pending: new(stretch), passedAt: now,
	}
	config := eventtime.Config{Grid: t.settings.Grid(), Segments: h.Network().NumSegments(), Grace: s.Grace}
	if t.assembler, err = eventtime.New(config, saved.Assembler, now); err != nil {
		return nil, err
	}
	if last != nil {
		t.assembler.Skip(last.Time, measured(*last), now) // a replay may have added ticks
	}
	s.update(func() { s.stats.Readings = saved.Counts })
	return t, nil
}

func (t *intake) run(ctx context.Context) error {
	consumer := stream.NewConsumer(t.Cluster, stream.ReadingsTopic(t.name))
	defer consumer.Close()
	outage := outage{log: t.Log, of: "reading from Kafka"}
	for ctx.Err() == nil {
		asked := time.Now()
		failure := t.fetch(ctx, consumer)
		outage.note(ctx, failure)
		if failure != nil {
			t.setReady(failure)
			if err := t.passOn(); err != nil {
				return err
			}
			sleep(ctx, retryEvery)
			t.assembler.Interrupt(time.Now())
			continue
		}
		busy, err := t.work(ctx, asked)
		if err != nil {
			return err
		}
		lag := t.lag()
		if t.due(lag) {
			if err := t.passOn(); err != nil {
				return err
			}
		}
		t.noteLag(lag)
		if !busy {
			sleep(ctx, pollEvery)
		}
	}
	return t.passOn()
}

// work goes as far as the fetched messages allow. asked is when the fetch began:
// a partition is known to have been at its end then and no later, however long
// the fetch and the work take.
func (t *intake) work(ctx context.Context, asked time.Time) (busy bool, err error) {
	for arrived := time.Now(); ctx.Err() == nil; {
		took, err := t.take(arrived)
		if err != nil {
			return busy, err
		}
		tick, closed := t.assembler.Next(asked)
		refused, err := t.rejectRefusals()
		if err != nil {
			return busy, err
		}
		if closed {
			t.counts.total[used] += int64(len(tick.Readings))
			t.pending.closed = append(t.pending.closed, tick)
		} else if !took && !refused {
			break
		}
		busy, t.unsaved = true, true
		if t.full() {
			if err := t.passOn(); err != nil {
				return busy, err
			}
		}
		t.outbox.awaitRoom(ctx)
	}
	return busy, nil
}

func (t *intake) full() bool {
	ticks := len(t.pending.closed)
	return ticks >= maxCommitTicks || ticks*t.History.Network().NumSegments() >= maxCommitLevels || t.pending.rejectBytes >= maxCommitRejects
}

func (t *intake) due(lag int64) bool {
	if len(t.pending.closed) == 0 && len(t.pending.Outbox) == 0 {
		return time.Since(t.passedAt) >= offsetCommits
	}
	return lag == 0 || time.Since(t.passedAt) >= backlogCommits
}

// passOn ends the pending stretch at the offsets that have been reached.
func (t *intake) passOn() (err error) {
	if !t.unsaved {
		return nil
	}
	st := t.pending
	st.counts = maps.Clone(t.counts.total)
	if st.Source, err = encodeSource(t.assembler, t.topicID, st.counts); err != nil {
		return err
	}
	t.update(func() { t.underway++ })
	t.pass(st)
	t.pending, t.unsaved, t.passedAt = new(stretch), false, time.Now()
	return nil
}
