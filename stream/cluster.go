package stream

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
)

// MaxMessageSize is the most bytes in any message that Tailback writes. With
// Kafka's own framing, it stays under the 1 MB that a default broker accepts.
const MaxMessageSize = 900_000

const (
	maxBatchSize   = 950_000 // a broker's limit applies to the batch, not to its messages
	requestTimeout = 10 * time.Second
	dialTimeout    = 5 * time.Second
	clientID       = "tailback"
)

// Cluster says how to reach Kafka.
type Cluster struct {
	Brokers []string    // host:port; one that answers is enough
	TLS     *tls.Config // nil for none
	SASL    SASL
}

// Transport returns a new pool of connections, for a kafka.Client or a
// kafka.Writer. A pool caches which topics exist, so share none. The caller must
// call its CloseIdleConnections. It asks for the metadata of every topic and waits
// a second for it; on a large or slow cluster, use [Cluster.Pool].
func (c Cluster) Transport() *kafka.Transport {
	return &kafka.Transport{ClientID: clientID, DialTimeout: dialTimeout, MetadataTTL: time.Second, TLS: c.TLS, SASL: c.SASL.get()}
}

// Dialer returns a dialer for a kafka.Reader or a kafka.ConsumerGroup.
func (c Cluster) Dialer() *kafka.Dialer {
	return &kafka.Dialer{ClientID: clientID, Timeout: dialTimeout, DualStack: true, TLS: c.TLS, SASLMechanism: c.SASL.get()}
}

// client is a kafka.Client with connections of its own.
type client struct {
	*kafka.Client
	cluster Cluster
	pool    *Pool
}

// client returns a new client for some topics, which the caller must close.
func (c Cluster) client(topics ...string) client {
	pool := c.Pool(topics...)
	return client{&kafka.Client{Addr: kafka.TCP(c.Brokers...), Timeout: requestTimeout, Transport: pool}, c, pool}
}

func (c client) close() { c.pool.Close() }

// partitions lists the Kafka partitions of a topic in rising order. If there is
// no such topic, the error wraps kafka.UnknownTopicOrPartition.
func (c client) partitions(ctx context.Context, topic string) ([]int, error) {
	if c.Addr == nil || c.Addr.String() == "" {
		return nil, errors.New("no Kafka broker was given")
	}
	res, err := c.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{topic}})
	if err != nil {
		return nil, c.cluster.explain(err)
	}
	var ids []int
	for _, t := range res.Topics {
		if t.Error != nil {
			return nil, fmt.Errorf("topic %s: %w", topic, t.Error)
		}
		for _, p := range t.Partitions {
			ids = append(ids, p.ID)
		}
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("topic %s: %w", topic, kafka.UnknownTopicOrPartition)
	}
	slices.Sort(ids)
	return ids, nil
}

// writer is a kafka.Writer with connections of its own.
type writer struct {
	*kafka.Writer
	pool *Pool
}

// writer returns a new writer, which the caller must Close. Each message must name
// the topic. A write returns once all replicas have it, and goes to the topic's
// first Kafka partition, since order holds only within one.
func (c Cluster) writer(topic string) writer {
	pool := c.Pool(topic)
	return writer{&kafka.Writer{
		Addr:         kafka.TCP(c.Brokers...),
		Transport:    pool,
		Balancer:     kafka.BalancerFunc(func(_ kafka.Message, partitions ...int) int { return slices.Min(partitions) }),
		RequiredAcks: kafka.RequireAll,
		BatchSize:    1000, // the framing of this many fits between maxBatchSize and 1 MB
		BatchBytes:   maxBatchSize,
		BatchTimeout: time.Millisecond,
		ReadTimeout:  requestTimeout,
		WriteTimeout: requestTimeout,
	}, pool}
}

// Close waits for the writes under way and drops the connections.
func (w writer) Close() error {
	defer w.pool.Close()
	return w.Writer.Close()
}

// sleep waits for d and reports whether ctx is still live.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
