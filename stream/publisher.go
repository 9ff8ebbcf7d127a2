package stream

import (
	"context"
	"errors"
	"fmt"

	"github.com/segmentio/kafka-go"
)

// Publisher writes encoded messages to a tracker's output topics.
type Publisher struct{ writer writer }

// NewPublisher returns a Publisher, which the caller must Close. It connects
// when it is first used.
func NewPublisher(c Cluster) *Publisher {
	w := c.writer()
	w.MaxAttempts = 1 // the caller tries again, and need not wait out retries to stop
	return &Publisher{w}
}

// Publish appends messages to a topic, in order, and returns once the brokers
// have acknowledged them. After an error, any of them may be stored, but none
// without those before it.
func (p *Publisher) Publish(ctx context.Context, topic string, messages [][]byte) error {
	// A kafka.Writer goes on to its next batch when one fails, so each write is
	// kept to one batch.
	const framing = 64
	for len(messages) > 0 {
		var batch []kafka.Message
		for size := 0; len(messages) > 0 && len(batch) < p.writer.BatchSize; messages = messages[1:] {
			if size += len(messages[0]) + framing; size > maxBatchSize && len(batch) > 0 {
				break
			}
			batch = append(batch, kafka.Message{Topic: topic, Value: messages[0]})
		}
		if err := p.writer.WriteMessages(ctx, batch...); err != nil {
			if each, ok := errors.AsType[kafka.WriteErrors](err); ok && each[0] != nil {
				err = each[0]
			}
			return fmt.Errorf("writing to topic %s: %w", topic, err)
		}
	}
	return nil
}

// Close waits for the write under way and drops the connections.
func (p *Publisher) Close() error { return p.writer.Close() }
