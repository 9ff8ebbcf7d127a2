package live

import (
	"context"
	"maps"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/live/publish"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// Each commit waits for the disk, so on a backlog many ticks share one.
const (
	maxCommitRejects = 4 << 20 // bytes
	backlogCommits   = 250 * time.Millisecond
	offsetCommits    = 5 * time.Second // how often progress is stored when there is nothing to publish
)

// intake turns the messages of a Source into closed ticks and rejects, and hands
// them to the recorder. It belongs to one goroutine.
type intake struct {
	source    Source
	network   *road.Network
	settings  tracker.Settings
	zone      *time.Location
	encoding  stream.Encoding
	log       zerolog.Logger
	assembler *eventtime.Assembler
	recorder  *recorder.Recorder
	messages  *tickMessages // used only while committing
	outbox    *outbox
	status    *status

	topicID string  // of the topic that the offsets belong to
	queues  []queue // by partition
	counts  counts

	// Since the last flush.
	rejects     []store.Outgoing
	rejectBytes int
	unsaved     bool // something was read
	flushedAt   time.Time
}

func newIntake(c Config, last *tracker.Tick, out *outbox, status *status) (*intake, error) {
	h, now := c.History, time.Now()
	saved, assembler, err := loadProgress(h, c.Grace, now)
	if err != nil {
		return nil, err
	}
	if last != nil {
		assembler.Skip(last.Time, measured(*last), now) // a replay may have added ticks
	}
	status.update(func() { status.stats.Readings = saved.Counts })
	topics := publish.NewTopics(h.RoadsAt, h.Settings(), c.Encoding)
	return &intake{
		source: c.Source, network: h.Network(), settings: h.Settings(), zone: h.Zone(), encoding: c.Encoding, log: c.Log,
		assembler: assembler, messages: &tickMessages{topics, h.Settings().Name, c.Encoding, c.Log, last}, outbox: out, status: status,
		topicID: saved.TopicID, counts: newCounts(c.Log, saved.Counts), flushedAt: now,
	}, nil
}

func (t *intake) run(ctx context.Context) error {
	outage := outage{log: t.log, action: "reading from Kafka"}
	for ctx.Err() == nil && t.recorder.Err() == nil {
		asked := time.Now()
		failure := t.fetch(ctx)
		outage.note(ctx, failure)
		if failure != nil {
			t.status.setReady(failure)
			if err := t.flush(); err != nil {
				return err
			}
			sleep(ctx, retryEvery)
			t.assembler.Interrupt(time.Now())
			continue
		}
		busy, err := t.work(ctx, asked)
		lag := t.lag()
		if err == nil && t.due(lag) {
			err = t.flush()
		}
		if err != nil {
			return err
		}
		t.status.noteLag(lag)
		if !busy {
			sleep(ctx, pollEvery)
		}
	}
	return t.flush()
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
		if err != nil || !closed && !took && !refused {
			return busy, err
		}
		busy, t.unsaved = true, true
		if closed {
			t.counts.total[used] += int64(len(tick.Readings))
			err = t.recorder.Add(time.UnixMilli(tick.Start).In(t.zone), recorder.Input{Readings: values.Readings{t.settings.Measure: tick.Readings}})
		}
		if err == nil && t.full() {
			err = t.flush()
		}
		if err != nil {
			return busy, err
		}
		t.outbox.awaitRoom(ctx)
	}
	return busy, nil
}

func (t *intake) full() bool { return t.recorder.Full() || t.rejectBytes >= maxCommitRejects }

// due reports whether it is time for a commit that is not full.
func (t *intake) due(lag int64) bool {
	if t.recorder.Pending() == 0 && len(t.rejects) == 0 {
		return time.Since(t.flushedAt) >= offsetCommits
	}
	return lag == 0 || time.Since(t.flushedAt) >= backlogCommits
}

// flush commits the closed ticks and rejects, with the offsets that have been reached.
func (t *intake) flush() error {
	if !t.unsaved {
		return nil
	}
	counts, rejects := maps.Clone(t.counts.total), t.rejects
	progress, err := encodeProgress(t.assembler, t.topicID, counts)
	if err != nil {
		return err
	}
	t.rejects, t.rejectBytes, t.unsaved = nil, 0, false
	t.status.update(func() { t.status.uncommitted++ })
	defer func() { t.flushedAt = time.Now() }()
	return t.recorder.Flush(recorder.Hooks{
		Before: func(c *store.Commit) error {
			c.Source, c.Outbox = progress, rejects
			return t.messages.addTo(c)
		},
		After: func(b recorder.Batch) {
			t.outbox.add(b.Outbox)
			t.status.noteCommitted(b, counts)
		},
	})
}
