package stream

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"
	"time"
)

var (
	// ErrNoTopic is wrapped by the error for a topic that does not exist.
	ErrNoTopic = errors.New("no such topic")
	// ErrInterrupted is wrapped by the errors that do not end a subscription.
	ErrInterrupted = errors.New("reading was interrupted")
)

// Message is a message as it lies in a topic.
type Message struct {
	Partition int // Kafka's
	Offset    int64
	Value     []byte

	// Err is set if this stands for a whole Kafka record batch that is damaged or
	// unpacks to more than 16 MiB. Value is then the batch as it is stored.
	Err error
}

// Subscribe yields the messages of a topic until ctx ends or the loop is left:
// all that the brokers still hold if fromStart is set, or else those written
// after the loop starts. It joins no consumer group and commits nothing. Like a
// [Consumer], it reads committed records only.
//
// An error that wraps [ErrInterrupted] says that the brokers stopped answering,
// or that messages were deleted or cannot be read; if the loop goes on, so
// does the subscription. Any other error is the last thing yielded.
func Subscribe(ctx context.Context, c Cluster, topic string, fromStart bool) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		consumer := NewConsumer(c, topic)
		defer consumer.Close()
		offsets, err := consumer.Ends(ctx)
		if err != nil {
			if ctx.Err() == nil {
				yield(Message{}, err)
			}
			return
		}

		var running sync.WaitGroup
		defer running.Wait()
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		out := make(chan delivery)
		for partition, offset := range offsets {
			if fromStart {
				offset = -1
			}
			running.Go(func() { consumer.follow(ctx, partition, offset, out) })
		}
		for {
			select {
			case <-ctx.Done():
				return
			case next := <-out:
				if ctx.Err() != nil || !yield(next.message, next.err) {
					return
				}
			}
		}
	}
}

type delivery struct {
	message Message
	err     error
}

// follow sends a partition's messages until ctx ends, and one error for each
// interruption. A kafka.Reader would hide an outage and skip deleted messages in
// silence.
func (c *Consumer) follow(ctx context.Context, partition int, offset int64, out chan<- delivery) {
	send := func(m Message, err error) {
		select {
		case out <- delivery{m, err}:
		case <-ctx.Done():
		}
	}
	for failing := false; ctx.Err() == nil; {
		batch, err := c.await(ctx, partition, offset, 500*time.Millisecond)
		if err != nil && !failing {
			send(Message{}, fmt.Errorf("%w: %w", ErrInterrupted, err))
		}
		failing = err != nil
		if failing {
			sleep(ctx, 250*time.Millisecond)
			continue
		}
		if offset >= 0 && batch.From != offset {
			send(Message{}, fmt.Errorf("%w: topic %s, partition %d: offset %d is gone; going on from %d",
				ErrInterrupted, c.topic, partition, offset, batch.From))
		}
		for _, m := range batch.Messages {
			if m.Err != nil {
				send(Message{}, fmt.Errorf("%w: topic %s, partition %d, offset %d: %w", ErrInterrupted, c.topic, partition, m.Offset, m.Err))
			} else {
				send(m, nil)
			}
		}
		if batch.Next == offset {
			sleep(ctx, 10*time.Millisecond) // a broker may answer without waiting
		}
		offset = batch.Next
	}
}
