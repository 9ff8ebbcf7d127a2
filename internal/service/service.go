// Package service tracks one network live: it reads the readings topic, closes
// ticks by event time, tracks them, and publishes the results.
//
// Ticks, the tracker's state, offsets, open ticks and the messages to publish
// are committed together, and messages are published only from that outbox. So
// a crash loses nothing, and at worst repeats a message.
package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/internal/api"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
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
	committed chan struct{} // wakes the publisher
	connected chan struct{} // closed once feed is set
	feed      *stream.Feed

	mu       sync.Mutex
	notReady error
}

var (
	errNotConnected = errors.New("not connected to Kafka")
	errCatchingUp   = errors.New("catching up with the readings topic")
)

// New returns a Service that is not yet running.
func New(c Config) *Service {
	return &Service{
		Config: c, name: c.History.Settings().Name, notReady: errNotConnected,
		committed: make(chan struct{}, 1), connected: make(chan struct{}),
	}
}

// Run tracks until ctx ends, and then returns nil. It waits out every failure
// of Kafka; an error is one of the history. Call it once.
func (s *Service) Run(ctx context.Context) error {
	t, err := newTracking(s)
	if err != nil {
		return err
	}
	feed := s.connect(ctx)
	if feed == nil {
		return nil
	}
	s.feed = feed
	close(s.connected)

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	out := &outbox{history: s.History, publisher: stream.NewPublisher(s.Cluster), outage: outage{log: s.Log, of: "publishing"}}
	published := make(chan error, 1)
	go func() {
		defer stop()
		published <- out.run(ctx, s.committed)
	}()
	err = t.run(ctx)
	stop()
	s.setReady(errNotConnected)
	return errors.Join(err, <-published, out.close(ctx), feed.Close())
}

// connect waits until the topics exist. It returns nil if ctx ends first.
func (s *Service) connect(ctx context.Context) *stream.Feed {
	outage := outage{log: s.Log, of: "connecting to Kafka"}
	for {
		var feed *stream.Feed
		err := s.Cluster.EnsureTopics(ctx, s.name)
		if err == nil {
			feed, err = stream.NewFeed(ctx, s.Cluster, s.name)
		}
		if outage.note(ctx, err); err == nil {
			return feed
		}
		if s.setReady(err); !sleep(ctx, retryEvery) {
			return nil
		}
	}
}

// Ready returns nil if the service has caught up with the readings topic, and
// otherwise says why not.
func (s *Service) Ready() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.notReady
}

// Post writes a readings message to the readings topic, unless it is malformed.
func (s *Service) Post(ctx context.Context, body []byte) error {
	if _, err := stream.DecodeReadings(body, func([]byte, float64) {}); err != nil {
		return api.BadRequest(err)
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

func (s *Service) setReady(why error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.notReady = why
}
