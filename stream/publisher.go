package stream

import (
	"context"
	"fmt"
	"sync"

	"github.com/segmentio/kafka-go"
)

// Publisher writes encoded messages to a tracker's output topics. It is safe for
// concurrent use.
type Publisher struct {
	cluster Cluster
	mu      sync.Mutex
	clients map[string]client // by topic
}

// NewPublisher returns a Publisher, which the caller must Close. It connects
// when it is first used.
func NewPublisher(c Cluster) *Publisher { return &Publisher{cluster: c, clients: map[string]client{}} }

func (p *Publisher) client(topic string) client {
	p.mu.Lock()
	defer p.mu.Unlock()
	if _, ok := p.clients[topic]; !ok {
		p.clients[topic] = p.cluster.client(topic)
	}
	return p.clients[topic]
}

// Publish appends messages to a topic's first Kafka partition, in order, and
// returns once the brokers have acknowledged them or ctx ends. It does not try
// again. After an error, any of them may be stored, but none without those
// before it.
func (p *Publisher) Publish(ctx context.Context, topic string, messages [][]byte) error {
	const framing = 64
	for len(messages) > 0 {
		var batch []kafka.Record
		for size := 0; len(messages) > 0; messages = messages[1:] {
			size += len(messages[0]) + framing
			if size > maxBatchSize && len(batch) > 0 {
				break
			}
			batch = append(batch, kafka.Record{Value: kafka.NewBytes(messages[0])})
		}
		res, err := p.client(topic).Produce(ctx, &kafka.ProduceRequest{
			Topic: topic, RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(batch...),
		})
		if err == nil {
			err = res.Error
		}
		if err != nil {
			return fmt.Errorf("writing to topic %s: %w", topic, err)
		}
	}
	return nil
}

// Close drops the connections. It waits for nothing, and the error is nil.
func (p *Publisher) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.clients {
		c.close()
	}
	return nil
}
