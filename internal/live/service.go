// Package live tracks one network live: it reads the readings topic, closes
// ticks by event time, tracks them, and publishes the results.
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

	"github.com/tailback/tailback/internal/server"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

const (
	pollEvery   = 50 * time.Millisecond // when there was nothing to read
	retryEvery  = 500 * time.Millisecond
	connectWait = 10 * time.Second // for a Post that comes before Kafka is reached
	lastFlush   = 2 * time.Second  // for the outbox, on the way out
)

// Config is what a Service works with.
type Config struct {
	History  *store.History // open for writing; the caller closes it after Run
	Cluster  stream.Cluster
	Encoding stream.Encoding
	Grace    time.Duration // how long a quiet tick stays open
	Log      zerolog.Logger
}

// Service tracks one network. Its methods are safe for concurrent use.
type Service struct {
	Config
	name      string
	connected chan struct{} // closed once feed is set
	feed      *stream.Feed

	mu       sync.Mutex
	notReady error
	stats    server.Stats
	underway int // stretches that are read and not yet committed
}

// New returns a Service that is not yet running.
func New(c Config) *Service {
	return &Service{Config: c, name: c.History.Settings().Name, notReady: errNotConnected, connected: make(chan struct{})}
}

// Run tracks until ctx ends, and then returns nil. It waits out every failure
// of Kafka but a refusal of access at the start. Call it once.
func (s *Service) Run(ctx context.Context) error {
	t, err := s.History.Tracker()
	if err != nil {
		return err
	}
	last, err := lastTick(s.History)
	if err != nil {
		return err
	}
	out, err := newOutbox(s)
	if err != nil {
		return err
	}
	in, err := newIntake(s, last, out)
	if err != nil {
		return err
	}
	if s.feed, err = s.connect(ctx); s.feed == nil {
		return err
	}
	close(s.connected)
	// Close waits out the posts that Kafka does not answer, whose callers have gone.
	defer func() { go func() { _ = s.feed.Close() }() }()
	defer func() { summarize(s.Log, s.Stats().Readings) }()
	defer s.setReady(errNotConnected)
	return s.flow(ctx, in, t, last)
}

// flow runs the stages side by side. When ctx ends, each finishes what the one
// before it has passed on. When one fails, nothing more is passed on.
func (s *Service) flow(ctx context.Context, in *intake, t *tracker.Tracker, last *tracker.Tick) error {
	sound, fail := context.WithCancel(context.WithoutCancel(ctx))
	defer fail()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	passTo := func(next chan<- *stretch) func(*stretch) {
		return func(st *stretch) {
			if sound.Err() == nil { // or one could follow a stretch that was dropped
				select {
				case next <- st:
				case <-sound.Done():
				}
			}
		}
	}
	closed, tracked, stored := make(chan *stretch), make(chan *stretch), make(chan struct{})
	in.pass = passTo(closed)
	stages := []func() error{
		func() error { defer close(closed); return in.run(ctx) },
		func() error { defer close(tracked); return s.track(t, closed, passTo(tracked)) },
		func() error {
			defer close(stored)
			defer time.AfterFunc(lastFlush, fail)
			return s.commit(last, tracked, in.outbox)
		},
		func() error { return in.outbox.publish(sound, stored) },
	}
	results := make(chan error)
	for _, stage := range stages {
		go func() { results <- stage() }()
	}
	var err error
	for range stages {
		if err = cmp.Or(err, <-results); err != nil {
			fail()
			stop()
		}
	}
	return err
}

// connect waits until the topics exist. It returns no feed if ctx ends first,
// or if Kafka refuses access.
func (s *Service) connect(ctx context.Context) (*stream.Feed, error) {
	outage := outage{log: s.Log, of: "connecting to Kafka"}
	for {
		var feed *stream.Feed
		err := s.Cluster.EnsureTopics(ctx, s.name)
		if err == nil {
			feed, err = stream.NewFeed(ctx, s.Cluster, s.name)
		}
		if errors.Is(err, stream.ErrAccess) {
			return nil, err
		}
		outage.note(ctx, err)
		if err == nil {
			return feed, nil
		}
		s.setReady(err)
		if !sleep(ctx, retryEvery) {
			return nil, nil
		}
	}
}

// Post writes a readings message to the readings topic, unless it is malformed.
func (s *Service) Post(ctx context.Context, body []byte) error {
	if _, err := stream.DecodeReadings(body, func([]byte, float64) {}); err != nil {
		return server.BadRequest(err)
	}
	select {
	case <-s.connected:
		return s.feed.Forward(ctx, body)
	case <-time.After(connectWait):
		return errNotConnected
	case <-ctx.Done():
		return ctx.Err()
	}
}
