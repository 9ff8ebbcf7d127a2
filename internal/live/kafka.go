package live

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/tailback/tailback/stream"
)

// connectWait is how long Post waits for the first connection.
const connectWait = 10 * time.Second

// Kafka is the Source and the Sink of one network. It creates the network's topics,
// at the start and whenever one has been deleted.
type Kafka struct {
	*stream.Consumer
	publisher *stream.Publisher
	cluster   stream.Cluster
	name      string
	connected chan struct{} // closed once feed is set
	feed      *stream.Feed
}

// NewKafka returns the topics of a network. The caller must Close them.
func NewKafka(c stream.Cluster, name string) *Kafka {
	return &Kafka{stream.NewConsumer(c, stream.ReadingsTopic(name)), stream.NewPublisher(c), c, name, make(chan struct{}), nil}
}

// Connect creates the topics that are missing. Do not call it again after it has succeeded.
func (k *Kafka) Connect(ctx context.Context) error {
	err := k.cluster.EnsureTopics(ctx, k.name)
	if err == nil {
		k.feed, err = stream.NewFeed(ctx, k.cluster, k.name)
	}
	if err == nil {
		close(k.connected)
	}
	return err
}

// Ends is that of a stream.Consumer, but creates a missing topic for the next try.
func (k *Kafka) Ends(ctx context.Context) ([]int64, error) {
	ends, err := k.Consumer.Ends(ctx)
	if errors.Is(err, stream.ErrNoTopic) {
		err = cmp.Or(k.cluster.EnsureTopics(ctx, k.name), err)
	}
	return ends, err
}

// Publish is that of a stream.Publisher, but creates a missing topic for the next try.
func (k *Kafka) Publish(ctx context.Context, topic string, messages [][]byte) error {
	err := k.publisher.Publish(ctx, topic, messages)
	if err != nil {
		_ = k.cluster.EnsureTopics(ctx, k.name) // if this fails, so does the next try
	}
	return err
}

// Post writes a message to the readings topic.
func (k *Kafka) Post(ctx context.Context, message []byte) error {
	select {
	case <-k.connected:
		return k.feed.Forward(ctx, message)
	case <-time.After(connectWait):
		return errNotConnected
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Close drops the connections. It does not wait for posts that Kafka has not answered.
func (k *Kafka) Close() {
	k.Consumer.Close()
	_ = k.publisher.Close()
	if k.feed != nil {
		go func() { _ = k.feed.Close() }()
	}
}
