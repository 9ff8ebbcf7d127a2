package stream

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
)

// maxQueued is how many bytes may wait behind the write that is under way.
const maxQueued = 4 << 20

var errFeedClosed = errors.New("the feed is closed")

// Feed writes readings to a network's readings topic. It is safe for concurrent
// use.
type Feed struct {
	topic  string
	writer writer

	mu       sync.Mutex
	changed  sync.Cond // signals any change to the fields below
	queue    []kafka.Message
	queued   int   // bytes in queue
	draining bool  // a goroutine is writing the queue out
	failed   error // the first write of the queue that failed
	closed   bool
}

// NewFeed connects to the cluster and creates the network's readings topic if
// it does not exist. ctx bounds only that. The caller must Close the Feed.
func NewFeed(ctx context.Context, c Cluster, name string) (*Feed, error) {
	if err := c.ensure(ctx, name, ReadingsTopic(name)); err != nil {
		return nil, err
	}
	f := &Feed{topic: ReadingsTopic(name), writer: c.writer(ReadingsTopic(name))}
	f.changed.L = &f.mu
	return f, nil
}

// Send queues the readings of one time, values[i] for segment ids[i], in as
// many messages as they need. Leave out the segments that have no reading. It
// keeps neither slice, and waits only while the queue is full.
//
// Messages reach the topic in the order of the calls. If a write fails, nothing
// more is written, and the next Send and Close both return the error.
func (f *Feed) Send(ctx context.Context, t time.Time, ids []string, values []float64) error {
	return f.SendMeasure(ctx, t, "", ids, values)
}

// SendMeasure is like Send, but names the measure of the values, such as "volume". A
// tracker stores every measure, and takes its levels from one. With "" it is Send.
func (f *Feed) SendMeasure(ctx context.Context, t time.Time, measure string, ids []string, values []float64) error {
	messages, err := encodeReadings(t, measure, ids, values)
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.awaitRoom(ctx); err != nil {
		return err
	}
	for _, m := range messages {
		f.queue = append(f.queue, kafka.Message{Topic: f.topic, Value: m})
		f.queued += len(m)
	}
	if !f.draining {
		f.draining = true
		go f.drain(context.WithoutCancel(ctx))
	}
	return nil
}

// awaitRoom returns nil once the queue can take more. The caller holds f.mu.
func (f *Feed) awaitRoom(ctx context.Context) error {
	if f.queued >= maxQueued {
		defer context.AfterFunc(ctx, func() {
			f.mu.Lock()
			defer f.mu.Unlock()
			f.changed.Broadcast()
		})()
	}
	for {
		switch {
		case f.failed != nil:
			return f.failed
		case f.closed:
			return errFeedClosed
		case ctx.Err() != nil || f.queued < maxQueued:
			return ctx.Err()
		}
		f.changed.Wait()
	}
}

// drain writes until the queue is empty. What gathers during one write goes out
// together in the next, so small messages do not each cost a round trip.
func (f *Feed) drain(ctx context.Context) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for len(f.queue) > 0 && f.failed == nil {
		batch := f.queue
		f.queue, f.queued = nil, 0
		f.changed.Broadcast()
		f.mu.Unlock()
		err := f.write(ctx, batch)
		f.mu.Lock()
		f.failed = err
	}
	f.draining = false
	f.changed.Broadcast()
}

// Forward writes a readings message that is already encoded, and returns once
// the brokers have acknowledged it. One of up to [MaxMessageSize] goes as it
// is, unchecked; a larger one is decoded and split.
//
// Forward does not wait for what Send has queued. After an error the message
// may or may not be stored; it is safe to forward it again.
func (f *Feed) Forward(ctx context.Context, message []byte) error {
	messages, err := splitReadings(message)
	if err != nil {
		return err
	}
	batch := make([]kafka.Message, len(messages))
	for i, m := range messages {
		batch[i] = kafka.Message{Topic: f.topic, Value: m}
	}
	return f.write(ctx, batch)
}

func (f *Feed) write(ctx context.Context, batch []kafka.Message) error {
	err := f.writer.WriteMessages(ctx, batch...)
	if err == nil {
		return nil
	}
	// WriteErrors has an entry for every message, and most say the same.
	each, _ := errors.AsType[kafka.WriteErrors](err)
	for _, cause := range each {
		if cause != nil {
			err = cause
			break
		}
	}
	return fmt.Errorf("writing to topic %s at %s: %w", f.topic, f.writer.Addr, err)
}

// Close writes what is queued and disconnects. If it returns nil, the brokers
// have acknowledged all that Send accepted.
func (f *Feed) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	for f.draining {
		f.changed.Wait()
	}
	return errors.Join(f.failed, f.writer.Close())
}
