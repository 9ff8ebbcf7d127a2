package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
)

var (
	// ErrNoTopic is wrapped by the error for a topic that does not exist.
	ErrNoTopic = errors.New("no such topic")
	// ErrInterrupted is wrapped by the errors that a subscription outlasts.
	ErrInterrupted = errors.New("reading was interrupted")
)

// Message is a message as it lies in a topic.
type Message struct {
	Partition int // Kafka's
	Offset    int64
	Value     []byte
}

// Subscribe yields the messages of a topic until ctx ends or the loop is left:
// all that the brokers still hold if fromStart is set, or else those written
// after the loop starts. It joins no consumer group and commits nothing.
//
// An error that wraps [ErrInterrupted] says that the brokers stopped answering,
// or that messages were deleted before they were read; if the loop goes on, so
// does the subscription. Any other error is the last thing yielded.
func Subscribe(ctx context.Context, c Cluster, topic string, fromStart bool) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		client := c.client()
		defer client.close()
		tails, err := openTails(ctx, client, topic, fromStart)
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
		out := make(chan tailed)
		for _, t := range tails {
			running.Go(func() { t.follow(ctx, out) })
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

// tail reads one Kafka partition. A kafka.Reader would hide an outage and skip
// deleted messages in silence.
type tail struct {
	client    client
	topic     string
	partition int
	offset    int64 // of the next message
}

type tailed struct {
	message Message
	err     error
}

func openTails(ctx context.Context, c client, topic string, fromStart bool) ([]*tail, error) {
	partitions, err := c.partitions(ctx, topic)
	if errors.Is(err, kafka.UnknownTopicOrPartition) {
		err = fmt.Errorf("%s at %s: %w", topic, c.Addr, ErrNoTopic)
	}
	if err != nil {
		return nil, err
	}
	tails := make([]*tail, len(partitions))
	for i, p := range partitions {
		tails[i] = &tail{client: c, topic: topic, partition: p}
		if err := tails[i].seek(ctx, fromStart); err != nil {
			return nil, fmt.Errorf("topic %s: %w", topic, err)
		}
	}
	return tails, nil
}

// seek moves to the start or the end of the partition.
func (t *tail) seek(ctx context.Context, start bool) error {
	res, err := t.client.ListOffsets(ctx, &kafka.ListOffsetsRequest{Topics: map[string][]kafka.OffsetRequest{
		t.topic: {kafka.FirstOffsetOf(t.partition), kafka.LastOffsetOf(t.partition)},
	}})
	if err != nil {
		return err
	}
	switch found := res.Topics[t.topic]; {
	case len(found) == 0:
		return kafka.UnknownTopicOrPartition
	case found[0].Error != nil:
		return found[0].Error
	case start:
		t.offset = found[0].FirstOffset
	default:
		t.offset = found[0].LastOffset
	}
	return nil
}

// follow sends messages until ctx ends, and one error for each interruption.
func (t *tail) follow(ctx context.Context, out chan<- tailed) {
	send := func(m Message, err error) {
		select {
		case out <- tailed{m, err}:
		case <-ctx.Done():
		}
	}
	for failing := false; ctx.Err() == nil; {
		from := t.offset
		err := t.fetch(ctx, func(m Message) { send(m, nil) })
		if errors.Is(err, kafka.OffsetOutOfRange) && t.seek(ctx, true) == nil {
			err, failing = fmt.Errorf("offset %d is gone; going on from %d", from, t.offset), false
		}
		if err != nil && !failing {
			send(Message{}, fmt.Errorf("%w: topic %s, partition %d: %w", ErrInterrupted, t.topic, t.partition, err))
		}
		if failing = err != nil; failing {
			sleep(ctx, 250*time.Millisecond)
		} else if t.offset == from {
			sleep(ctx, 10*time.Millisecond) // a fetch that finds only a transaction marker does not wait
		}
	}
}

func (t *tail) fetch(ctx context.Context, each func(Message)) error {
	res, err := t.client.Fetch(ctx, &kafka.FetchRequest{
		Topic: t.topic, Partition: t.partition, Offset: t.offset,
		MinBytes: 1, MaxBytes: 4 << 20, MaxWait: 500 * time.Millisecond,
	})
	if err != nil {
		return err
	}
	if res.Error != nil {
		return res.Error
	}
	for ctx.Err() == nil {
		record, err := res.Records.ReadRecord()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if record.Offset < t.offset { // a fetch starts where its batch does
			continue
		}
		value, err := kafka.ReadAll(record.Value)
		if err != nil {
			return err
		}
		each(Message{Partition: t.partition, Offset: record.Offset, Value: value})
		t.offset = record.Offset + 1
	}
	return nil
}
