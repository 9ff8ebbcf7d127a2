package stream

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/segmentio/kafka-go"
)

// Consumer reads a topic from offsets that its caller keeps, at the pace that
// the caller sets for each Kafka partition. To follow a topic as it comes, use
// [Subscribe].
//
// It reads committed records only: it skips those of aborted transactions, and stops
// before the first transaction that is still open.
type Consumer struct {
	client   client
	topic    string
	topicIDs atomic.Pointer[bool] // whether the cluster has them; nil until it is asked
}

// Batch is a run of messages from one Kafka partition.
type Batch struct {
	// From is where the run starts. It differs from the offset that was asked
	// for only if that was negative or is not in the partition.
	From     int64
	Next     int64 // the offset to ask for next
	End      int64 // the last stable offset: no more can be read if Next has reached it
	Messages []Message
	Stamps   []time.Time // the record timestamp of each message

	// OpenSince is set if there are no Messages because a transaction is open at End. It
	// is the record timestamp of that transaction's first message.
	OpenSince time.Time

	written int64 // the offset after the last record, committed or not
}

// NewConsumer returns a Consumer, which the caller must Close. It connects when
// it is first used.
func NewConsumer(c Cluster, topic string) *Consumer {
	return &Consumer{client: c.client(topic), topic: topic}
}

// Close drops the connections.
func (c *Consumer) Close() { c.client.close() }

// Ends returns, for each Kafka partition, the offset of the next message to be
// written. The error wraps [ErrNoTopic] if the topic does not exist.
func (c *Consumer) Ends(ctx context.Context) ([]int64, error) {
	partitions, err := c.client.partitions(ctx, c.topic)
	if errors.Is(err, kafka.UnknownTopicOrPartition) {
		err = fmt.Errorf("%s at %s: %w", c.topic, c.client.Addr, ErrNoTopic)
	}
	if err != nil {
		return nil, err
	}
	requests := make([]kafka.OffsetRequest, len(partitions))
	for p := range requests {
		requests[p] = kafka.LastOffsetOf(p)
	}
	found, err := c.offsets(ctx, requests...)
	if err != nil {
		return nil, err
	}
	ends := make([]int64, len(partitions))
	for _, f := range found {
		ends[f.Partition] = f.LastOffset
	}
	return ends, nil
}

func (c *Consumer) offsets(ctx context.Context, requests ...kafka.OffsetRequest) ([]kafka.PartitionOffsets, error) {
	res, err := c.client.ListOffsets(ctx, &kafka.ListOffsetsRequest{Topics: map[string][]kafka.OffsetRequest{c.topic: requests}})
	if err != nil {
		return nil, fmt.Errorf("topic %s: %w", c.topic, err)
	}
	found := res.Topics[c.topic]
	if len(found) != len(requests) {
		return nil, fmt.Errorf("topic %s: %w", c.topic, kafka.UnknownTopicOrPartition)
	}
	for _, f := range found {
		if f.Error != nil {
			return nil, fmt.Errorf("topic %s, partition %d: %w", c.topic, f.Partition, f.Error)
		}
	}
	return found, nil
}

// Fetch returns about a megabyte of a partition, without waiting for more. If
// the offset is negative or not in the partition, it reads from the start; see
// Batch.From. It is safe for concurrent use, and on hostile records: see
// Message.Err.
func (c *Consumer) Fetch(ctx context.Context, partition int, offset int64) (Batch, error) {
	b, err := c.await(ctx, partition, offset, time.Millisecond)
	if err == nil && len(b.Messages) == 0 && b.Next >= b.End && b.End < b.written {
		b.OpenSince, err = c.timestampAt(ctx, partition, b.End)
	}
	return b, err
}

// timestampAt returns that of the record at an offset, committed or not. If it cannot be
// read, that is the start of 1970.
func (c *Consumer) timestampAt(ctx context.Context, partition int, offset int64) (time.Time, error) {
	res, err := c.fetchRaw(ctx, partition, offset, fetchOptions{kafka.ReadUncommitted, 1, time.Millisecond}) // a broker sends one batch at least
	if err != nil {
		return time.Time{}, fmt.Errorf("topic %s, partition %d, offset %d: %w", c.topic, partition, offset, err)
	}
	b := Batch{Next: offset}
	b.read(partition, res.RecordBatches, newAbortedTransactions(nil))
	return append(b.Stamps, time.Unix(0, 0))[0], nil
}

// await is Fetch, but waits this long for a message if there is none.
func (c *Consumer) await(ctx context.Context, partition int, offset int64, wait time.Duration) (Batch, error) {
	if offset >= 0 {
		if b, err := c.fetch(ctx, partition, offset, wait); !errors.Is(err, kafka.OffsetOutOfRange) {
			return b, err
		}
	}
	found, err := c.offsets(ctx, kafka.FirstOffsetOf(partition))
	if err != nil {
		return Batch{}, err
	}
	return c.fetch(ctx, partition, found[0].FirstOffset, wait)
}

func (c *Consumer) fetch(ctx context.Context, partition int, offset int64, wait time.Duration) (Batch, error) {
	res, err := c.fetchRaw(ctx, partition, offset, fetchOptions{kafka.ReadCommitted, fetchSize, wait})
	if err != nil {
		return Batch{}, fmt.Errorf("topic %s, partition %d, offset %d: %w", c.topic, partition, offset, err)
	}
	b := Batch{From: offset, Next: offset, End: res.LastStableOffset, written: res.HighWatermark}
	if b.End < 0 { // a broker that has no transactions
		b.End = b.written
	}
	b.read(partition, res.RecordBatches, newAbortedTransactions(res.AbortedTransactions))
	return b, nil
}
