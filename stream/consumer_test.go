package stream

import (
	"bytes"
	"errors"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
)

func TestConsumerReadsFromItsOwnOffsets(t *testing.T) {
	fake, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "t"))
	if err != nil {
		t.Fatal(err)
	}
	defer fake.Close()
	cluster := Cluster{Brokers: fake.ListenAddrs()}
	publisher, consumer, absent := NewPublisher(cluster), NewConsumer(cluster, "t"), NewConsumer(cluster, "absent")
	defer func() { _ = publisher.Close() }()
	defer consumer.Close()
	defer absent.Close()

	sent := [][]byte{{0}, {1}, {2}, bytes.Repeat([]byte{3}, MaxMessageSize), bytes.Repeat([]byte{4}, MaxMessageSize)}
	if err := publisher.Publish(t.Context(), "t", sent); err != nil {
		t.Fatal(err)
	}
	if ends, err := consumer.Ends(t.Context()); err != nil || len(ends) != 1 || ends[0] != 5 {
		t.Fatalf("ends %v, %v; want [5]", ends, err)
	}
	if _, err := absent.Ends(t.Context()); !errors.Is(err, ErrNoTopic) {
		t.Fatalf("a topic that does not exist: %v", err)
	}
	expect := func(asked, from int64) {
		t.Helper()
		b, err := consumer.Fetch(t.Context(), 0, asked)
		if err != nil || b.From != from || b.End != 5 || len(b.Messages) == 0 || !bytes.Equal(b.Messages[0].Value, sent[from]) {
			t.Fatalf("asked for %d: %d messages from %d, %v; want them from %d", asked, len(b.Messages), b.From, err, from)
		}
	}
	expect(-1, 0)
	expect(2, 2) // in the middle of a batch
	expect(4, 4)
	expect(99, 0)
	if err := fake.DeleteRecords("t", 0, 4); err != nil {
		t.Fatal(err)
	}
	expect(1, 4)
}
