package live

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"

	"github.com/tailback/tailback/stream"
)

// connectWait is how long Post waits for the first connection.
const connectWait = 10 * time.Second

// Kafka is the Source and the Sink of one network. It creates the network's topics,
// at the start and whenever one has been deleted.
type Kafka struct {
	*stream.Consumer
	// Member says in whose name offsets are committed. It may be changed before a Loop runs.
	Member func() stream.Member
	// Embedded says that the broker is the embedded one, which always sets the timestamps.
	Embedded bool

	publisher *stream.Publisher
	cluster   stream.Cluster
	name      string
	connected chan struct{} // closed once feed is set
	feed      *stream.Feed
}

// NewKafka returns the topics of a network. The caller must Close them.
func NewKafka(c stream.Cluster, name string) *Kafka {
	return &Kafka{
		Consumer: stream.NewConsumer(c, stream.ReadingsTopic(name)), Member: func() stream.Member { return stream.Member{Group: "tailback." + name} },
		publisher: stream.NewPublisher(c), cluster: c, name: name, connected: make(chan struct{}),
	}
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

// commitOffsets tells the consumer group how far the readings topic is stored.
func (k *Kafka) commitOffsets(ctx context.Context, offsets []int64) error {
	return k.CommitOffsets(ctx, k.Member(), offsets)
}

// checkTimestamps warns if the senders set the readings topic's timestamps.
func (k *Kafka) checkTimestamps(ctx context.Context, log zerolog.Logger) {
	if k.Embedded {
		return
	}
	topic := stream.ReadingsTopic(k.name)
	switch has, err := k.HasBrokerTime(ctx); {
	case ctx.Err() != nil:
	case err != nil:
		log.Info().Err(err).Str("topic", topic).Msg("could not check that the readings topic has message.timestamp.type=LogAppendTime")
	case !has:
		log.Warn().Str("topic", topic).Msg("the readings topic has the senders' timestamps, so a wrong clock may be believed on a backlog; " +
			"set message.timestamp.type=LogAppendTime on it, if the cluster allows that")
	}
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
