package stream_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

func TestSlowMetadata(t *testing.T) {
	t.Parallel()
	fake, b := kafkatest.Fake(t)
	consumer := readingsOf(t, b)
	fake.ControlKey(int16(kmsg.Metadata), func(request kmsg.Request) (kmsg.Response, error, bool) {
		if request.(*kmsg.MetadataRequest).Topics == nil {
			t.Error("the metadata of every topic was asked for")
		}
		fake.SleepControl(func() { time.Sleep(1200 * time.Millisecond) })
		return nil, nil, false
	})
	feed, err := stream.NewFeed(t.Context(), b.Cluster, b.Name)
	succeed(t, err)
	succeed(t, errors.Join(feed.Forward(t.Context(), []byte("slow")), feed.Close()))
	if got := valuesUpTo(t, consumer, 0, 1); !slices.Equal(got, []string{"slow"}) {
		t.Errorf("got %q", got)
	}
}

// Metadata is kept for seconds, but a failure must renew it at once.
func TestANewLeaderIsFoundAtTheNextTry(t *testing.T) {
	t.Parallel()
	fake, b := kafkatest.Fake(t, kfake.NumBrokers(2))
	consumer, publisher, topic := readingsOf(t, b), stream.NewPublisher(b.Cluster), stream.ReadingsTopic(b.Name)
	defer func() { _ = publisher.Close() }()
	for move := range int32(4) {
		for _, try := range []func() error{
			func() error { return publisher.Publish(t.Context(), topic, [][]byte{{1}}) },
			func() error { _, err := consumer.Fetch(t.Context(), 0, 0); return err },
			func() error { _, err := consumer.Ends(t.Context()); return err },
		} {
			succeed(t, fake.MoveTopicPartition(topic, 0, 1-fake.LeaderFor(topic, 0)))
			if try() != nil {
				if err := try(); err != nil {
					t.Fatalf("round %d: %v", move, err)
				}
			}
		}
	}
}
