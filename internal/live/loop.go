// Package live tracks one network as its readings arrive. It reads them from a
// [Source], closes ticks by event time, records them, and publishes the results to
// a [Sink].
//
// Ticks, the tracker's state, offsets, open ticks and the messages to publish
// are committed together, and messages are published only from that outbox. So
// a crash loses nothing, and at worst repeats a message.
package live

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// These waits are judgements: short enough not to be noticed beside a tick, and
// long enough not to keep a broker busy.
const (
	pollEvery  = 50 * time.Millisecond // when there was nothing to read
	retryEvery = 500 * time.Millisecond
	lastFlush  = 2 * time.Second // for the outbox, at a stop
)

// Source is where readings messages come from: a log in numbered partitions that
// can be read again from any offset. [stream.Consumer] describes the last three
// methods. The loop tries again after any error but a [stream.ErrAccess] of Connect.
type Source interface {
	// Connect returns nil once the source can be read.
	Connect(ctx context.Context) error
	Ends(ctx context.Context) ([]int64, error)
	Fetch(ctx context.Context, partition int, offset int64) (stream.Batch, error)
	TopicID(ctx context.Context) (string, error)
}

// kafkaSource is a Source that is a Kafka topic.
type kafkaSource interface {
	checkTimestamps(ctx context.Context, log zerolog.Logger)
	commitOffsets(ctx context.Context, offsets []int64) error
}

// Sink is where partitions, events and rejects go. After an error, the same
// messages are published again.
type Sink interface {
	Publish(ctx context.Context, topic string, messages [][]byte) error
}

// Config is what a Loop works with.
type Config struct {
	History  *store.History // open for writing; the caller closes it after Run
	Source   Source
	Sink     Sink
	Encoding stream.Encoding
	Grace    time.Duration // how long a quiet tick stays open
	Lateness time.Duration // how much longer a tick waits for slow senders
	MaxAhead time.Duration // how far ahead of the clock a reading may be; 0 means one interval
	// SourceWasDown says that nothing could be written to the source before the loop
	// started, as with a broker in the same process.
	SourceWasDown bool
	Log           zerolog.Logger
}

// Loop tracks one network. Its methods are safe for concurrent use.
type Loop struct {
	config Config
	status
}

// New returns a Loop that is not yet running.
func New(c Config) *Loop { return &Loop{c, status{notReady: errNotConnected}} }

// Stats returns the figures as of the last commit.
func (l *Loop) Stats() Stats {
	stats := l.figures()
	stats.LateBytes = l.config.History.LateBytes()
	return stats
}

// Run tracks until ctx ends, and then returns nil. Call it once.
func (l *Loop) Run(ctx context.Context) error {
	c := l.config
	last, err := lastTick(c.History)
	if err != nil {
		return err
	}
	out, err := newOutbox(c.History, &l.status)
	if err != nil {
		return err
	}
	in, err := newIntake(c, last, out, &l.status)
	if err != nil {
		return err
	}
	if in.recorder, err = recorder.Start(c.History); err != nil {
		return err
	}
	in.interrupted = c.SourceWasDown
	if connected, err := l.connect(ctx, &in.interrupted); !connected {
		return errors.Join(err, in.recorder.Close())
	}
	defer func() { logTotals(c.Log, l.Stats().Readings) }()
	defer l.setReady(errNotConnected)

	// Publishing goes on a little after the rest has stopped, to empty the outbox.
	ctx, stopReading := context.WithCancel(ctx)
	defer stopReading()
	publishing, stopPublishing := context.WithCancel(context.WithoutCancel(ctx))
	defer stopPublishing()
	recorded, published := make(chan struct{}), make(chan error)
	go func() {
		err := newPublisher(out, c.Sink, c.Log).run(publishing, recorded)
		stopReading()
		published <- err
	}()
	stopAdvising := l.startAdvising(ctx, in.offsets())
	err = cmp.Or(in.run(ctx), in.recorder.Close())
	close(recorded)
	defer time.AfterFunc(lastFlush, stopPublishing).Stop()
	stopAdvising()
	return cmp.Or(err, <-published)
}

// startAdvising starts the work with Kafka that tracking does not depend on. offsets are
// those that the history has. Call stop after the last commit.
func (l *Loop) startAdvising(ctx context.Context, offsets []int64) (stop func()) {
	source, ok := l.config.Source.(kafkaSource)
	if !ok {
		return func() {}
	}
	l.update(func() { l.offsets = offsets })
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	advisory := advisoryOffsets{commit: source.commitOffsets, status: &l.status, log: l.config.Log}
	var running sync.WaitGroup
	running.Go(func() { source.checkTimestamps(ctx, l.config.Log) })
	running.Go(func() { advisory.run(ctx) })
	return func() { cancel(); running.Wait() }
}

// connect waits for the source. It gives up if ctx ends or access is refused. It
// sets failed if it has to try more than once.
func (l *Loop) connect(ctx context.Context, failed *bool) (connected bool, err error) {
	outage := outage{log: l.config.Log, action: "connecting to Kafka"}
	for {
		err := l.config.Source.Connect(ctx)
		if errors.Is(err, stream.ErrAccess) {
			return false, err
		}
		outage.note(ctx, err)
		if err == nil {
			return true, nil
		}
		*failed = true
		l.setReady(err)
		if !sleep(ctx, retryEvery) {
			return false, nil
		}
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
