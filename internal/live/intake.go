package live

import (
	"cmp"
	"context"
	"maps"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/input/join"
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
	maxCommitRejects = 4 << 20         // bytes
	backlogCommits   = time.Second     // long enough to fill a chunk, which is then stored at less cost
	offsetCommits    = 5 * time.Second // how often progress is stored when there is nothing to publish
)

// intake turns the messages of a Source into closed ticks and rejects, and hands
// them to the recorder. It belongs to one goroutine.
type intake struct {
	source     Source
	roads      int // the version of the network
	network    *road.Network
	segments   *segmentFinder
	settings   tracker.Settings
	zone       *time.Location
	encoding   stream.Encoding
	log        zerolog.Logger
	roster     *join.Roster
	assembler  *eventtime.Assembler
	recorder   *recorder.Recorder
	messages   *tickMessages // used only while committing
	zeroSpeeds zeroSpeeds    // likewise
	outbox     *outbox
	status     *status

	topicID     string  // of the topic that the offsets belong to
	queues      []queue // by partition
	recorded    []int64 // working memory of nextTimestamps
	interrupted bool    // the source could not be reached at the last try
	counts      counts
	rejected    rejectedRun
	transaction openTransaction

	// Since the last flush.
	late        lateReadings
	rejects     []store.Outgoing
	rejectBytes int
	unsaved     bool // something was read
	flushedAt   time.Time
}

func newIntake(c Config, last *tracker.Tick, out *outbox, status *status) (*intake, error) {
	h, now := c.History, time.Now()
	saved, err := currentProgress(h)
	if err != nil {
		return nil, err
	}
	roster, err := newRoster(h, h.Network(), saved.Roster)
	if err != nil {
		return nil, err
	}
	assembler, err := resumeAssembler(c, saved, roster, last, now)
	if err != nil {
		return nil, err
	}
	status.update(func() { status.stats.Readings = saved.Counts })
	topics := publish.NewTopics(h.RoadsAt, h.Settings(), c.Encoding)
	return &intake{
		source: c.Source, roads: h.Latest().Version, late: lateReadings{history: h}, rejected: rejectedRun{grace: c.Grace},
		network: h.Network(), segments: newSegmentFinder(h.Network()), settings: h.Settings(), zone: h.Zone(), encoding: c.Encoding, log: c.Log,
		roster: roster, assembler: assembler, messages: &tickMessages{topics, h.Settings().Name, c.Encoding, c.Log, last}, outbox: out, status: status,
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
			t.interrupted = true
			continue
		}
		if t.interrupted {
			t.assembler.Interrupt(asked)
			t.interrupted = false
		}
		busy, err := t.work(ctx, asked)
		lag := t.lag()
		behind := lag > 0 && !t.transaction.waiting
		if err == nil && t.due(behind) {
			err = t.flush()
		}
		if err != nil {
			return err
		}
		t.status.noteLag(lag, behind, cmp.Or(t.transaction.err(t.rejected.grace), t.rejected.err(t.assembler.Reporting())))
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
	t.transaction.waiting = false
	for fetched := time.Now(); ctx.Err() == nil; busy = true {
		recorded := t.nextTimestamps(fetched)
		if recorded == nil {
			return busy, nil
		}
		partition := t.assembler.Choose(recorded, asked)
		if t.waitsAt(partition) {
			partition = -1
		}
		closed, err := t.closeTicks()
		if err == nil && partition >= 0 {
			err = t.take(partition)
		}
		if err == nil {
			err = t.flushIfFull()
		}
		if err != nil || partition < 0 && !closed {
			return busy, err
		}
		t.outbox.awaitRoom(ctx)
	}
	return busy, nil
}

// closeTicks hands the recorder every tick whose time has come.
func (t *intake) closeTicks() (closed bool, err error) {
	for {
		tick, ok := t.assembler.Next()
		if !ok {
			return closed, nil
		}
		closed, t.unsaved = true, true
		readings, err := t.pool(tick)
		if err == nil && len(readings) > 0 {
			err = t.recorder.Add(time.UnixMilli(tick.Start).In(t.zone), recorder.Input{Readings: readings})
		}
		if err == nil {
			err = t.flushIfFull()
		}
		if err != nil {
			return closed, err
		}
	}
}

// flushIfFull first takes the assembler's refusals, which must be in the same commit as its state.
func (t *intake) flushIfFull() error {
	if err := t.rejectRefusals(); err != nil || !t.full() {
		return err
	}
	return t.flush()
}

func (t *intake) full() bool {
	return t.recorder.Full() || t.rejectBytes >= maxCommitRejects || t.late.full()
}

// due reports whether it is time for a commit that is not full.
func (t *intake) due(behind bool) bool {
	if t.recorder.Pending() == 0 && len(t.rejects) == 0 {
		return time.Since(t.flushedAt) >= offsetCommits
	}
	return !behind || time.Since(t.flushedAt) >= backlogCommits
}

// flush commits the closed ticks and rejects, with the offsets that have been reached.
func (t *intake) flush() error {
	if err := t.rejectRefusals(); err != nil || !t.unsaved {
		return err
	}
	counts, rejects := maps.Clone(t.counts.total), t.rejects
	state, err := t.assembler.State()
	if err != nil {
		return err
	}
	progress, err := progress{Assembler: state, Roster: t.roster.State(), Roads: t.roads, TopicID: t.topicID, Counts: counts}.encode()
	if err != nil {
		return err
	}
	late, offsets := t.late.take(), t.offsets()
	t.rejects, t.rejectBytes, t.unsaved = nil, 0, false
	t.status.update(func() { t.status.uncommitted++ })
	defer func() { t.flushedAt = time.Now() }()
	return t.recorder.Flush(recorder.Hooks{
		Before: func(c *store.Commit) error {
			c.Source, c.Outbox, c.Late = progress, rejects, late
			return t.messages.addTo(c)
		},
		After: func(b recorder.Batch) {
			t.outbox.add(b.Outbox)
			t.zeroSpeeds.add(t.log, b.ZeroSpeeds)
			t.status.noteCommitted(b, counts, offsets)
		},
	})
}
