package stream_test

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// readingsOf creates a network's topics, and returns a consumer of its readings.
func readingsOf(t *testing.T, b kafkatest.Broker) *stream.Consumer {
	t.Helper()
	succeed(t, b.Cluster.EnsureTopics(t.Context(), b.Name))
	consumer := stream.NewConsumer(b.Cluster, stream.ReadingsTopic(b.Name))
	t.Cleanup(consumer.Close)
	return consumer
}

// otherClient writes to the readings topic with another library than Tailback's.
func otherClient(t *testing.T, b kafkatest.Broker, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := kgo.NewClient(append(options, kgo.SeedBrokers(b.Cluster.Brokers...), kgo.DefaultProduceTopic(stream.ReadingsTopic(b.Name)))...)
	succeed(t, err)
	t.Cleanup(client.Close)
	return client
}

// valuesUpTo reads from an offset until it has passed end.
func valuesUpTo(t *testing.T, c *stream.Consumer, offset, end int64) (values []string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); offset < end; time.Sleep(time.Millisecond) {
		batch, err := c.Fetch(t.Context(), 0, offset)
		succeed(t, err)
		if time.Now().After(deadline) {
			t.Fatalf("stuck at offset %d of %d", offset, end)
		}
		for _, m := range batch.Messages {
			values = append(values, string(m.Value))
		}
		offset = batch.Next
	}
	return values
}

func TestFeedKeepsOrderAndValues(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		ctx, topic := t.Context(), stream.ReadingsTopic(b.Name)
		for _, err := range stream.Subscribe(ctx, b.Cluster, topic, true) {
			if !errors.Is(err, stream.ErrNoTopic) {
				t.Errorf("before the topic exists: %v", err)
			}
		}
		feed, err := stream.NewFeed(ctx, b.Cluster, b.Name)
		succeed(t, err)
		ids, values := make([]string, 100_000), make([]float64, 100_000)
		for i := range ids {
			ids[i], values[i] = "segment-"+strconv.Itoa(i), float64(i)/7
		}
		for i := range 5000 {
			succeed(t, feed.Send(ctx, time.UnixMilli(int64(i)), ids[i:i+1], values[i:i+1]))
		}
		succeed(t, errors.Join(feed.Send(ctx, time.UnixMilli(5000), ids[5000:], values[5000:]), feed.Close()))

		var gotIDs []string
		var got []float64
		for msg, err := range stream.Subscribe(ctx, b.Cluster, topic, true) {
			ms, bad := stream.DecodeReadings(msg.Value, func(id []byte, v float64) { gotIDs, got = append(gotIDs, string(id)), append(got, v) })
			if err != nil || bad != nil || ms != min(msg.Offset, 5000) || len(msg.Value) > stream.MaxMessageSize {
				t.Fatalf("offset %d: time %d, %d bytes, %v, %v", msg.Offset, ms, len(msg.Value), err, bad)
			}
			if len(got) >= len(values) {
				break
			}
		}
		if !slices.Equal(gotIDs, ids) || !slices.Equal(got, values) {
			t.Errorf("the %d readings received differ from those sent", len(got))
		}
	})
}

func TestConsumerReadsFromItsOwnOffsets(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		consumer, publisher, topic := readingsOf(t, b), stream.NewPublisher(b.Cluster), stream.ReadingsTopic(b.Name)
		defer func() { _ = publisher.Close() }()
		sent := [][]byte{{0}, {1}, {2}, bytes.Repeat([]byte{3}, stream.MaxMessageSize), bytes.Repeat([]byte{4}, stream.MaxMessageSize)}
		succeed(t, publisher.Publish(t.Context(), topic, sent))
		if ends, err := consumer.Ends(t.Context()); err != nil || !slices.Equal(ends, []int64{5}) {
			t.Fatalf("ends %v, %v; want [5]", ends, err)
		}
		expect := func(asked, from int64) {
			t.Helper()
			got, err := consumer.Fetch(t.Context(), 0, asked)
			if err != nil || got.From != from || got.End != 5 || len(got.Messages) == 0 || !bytes.Equal(got.Messages[0].Value, sent[from]) {
				t.Fatalf("asked for %d: %d messages from %d, %v; want them from %d", asked, len(got.Messages), got.From, err, from)
			}
		}
		expect(-1, 0)
		expect(2, 2) // in the middle of a batch
		expect(4, 4)
		expect(99, 0)

		trim := kmsg.NewPtrDeleteRecordsRequest()
		trim.Topics = []kmsg.DeleteRecordsRequestTopic{{Topic: topic, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: 4}}}}
		_, err := trim.RequestWith(t.Context(), otherClient(t, b))
		succeed(t, err)
		expect(1, 4)
	})
}

func TestConsumerReadsEveryCompression(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		consumer := readingsOf(t, b)
		var want []string
		for i, codec := range []kgo.CompressionCodec{kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression()} {
			want = append(want, strings.Repeat(strconv.Itoa(i), 5000))
			succeed(t, otherClient(t, b, kgo.ProducerBatchCompression(codec)).ProduceSync(t.Context(), kgo.StringRecord(want[i])).FirstErr())
		}
		if got := valuesUpTo(t, consumer, 0, 4); !slices.Equal(got, want) {
			t.Errorf("got %.8q", got)
		}
	})
}

// The marker that ends a transaction takes an offset, but is no message.
func TestConsumerStepsOverTransactionMarkers(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		consumer, producer := readingsOf(t, b), otherClient(t, b, kgo.TransactionalID(b.Name))
		for _, value := range []string{"first", "second"} {
			succeed(t, producer.BeginTransaction())
			succeed(t, producer.ProduceSync(t.Context(), kgo.StringRecord(value)).FirstErr())
			succeed(t, producer.EndTransaction(t.Context(), kgo.TryCommit))
		}
		for from, want := range [][]string{{"first", "second"}, {"second"}, {"second"}, nil} {
			if got := valuesUpTo(t, consumer, int64(from), 4); !slices.Equal(got, want) {
				t.Errorf("from offset %d: got %q, want %q", from, got, want)
			}
		}
	})
}

func TestConsumerSkipsAbortedTransactionsFromAnyOffset(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		ctx, consumer, plain := t.Context(), readingsOf(t, b), otherClient(t, b)
		one := otherClient(t, b, kgo.TransactionalID(b.Name+"-1"), kgo.ProducerBatchCompression(kgo.NoCompression()))
		two := otherClient(t, b, kgo.TransactionalID(b.Name+"-2"))
		var kept []*kgo.Record
		send := func(c *kgo.Client, value string) {
			record := kgo.StringRecord(value)
			succeed(t, c.ProduceSync(ctx, record).FirstErr())
			if value[0] != 'x' {
				kept = append(kept, record)
			}
		}
		succeed(t, errors.Join(one.BeginTransaction(), two.BeginTransaction()))
		began := time.Now().Truncate(time.Millisecond)
		for i := range 3 { // the transaction spans several fetches
			send(one, strings.Repeat("x", 600_000))
			send(two, "committed "+strconv.Itoa(i))
			send(plain, "plain "+strconv.Itoa(i))
		}
		open, err := consumer.Fetch(ctx, 0, 0)
		if err != nil || len(open.Messages) > 0 || open.Next != 0 || open.End != 0 || open.OpenSince.Before(began) || open.OpenSince.After(time.Now()) {
			t.Fatalf("while open: %d messages up to %d of %d, since %v, %v", len(open.Messages), open.Next, open.End, open.OpenSince, err)
		}
		succeed(t, errors.Join(two.EndTransaction(ctx, kgo.TryCommit), one.EndTransaction(ctx, kgo.TryAbort), one.BeginTransaction()))
		send(one, "after its abort")
		succeed(t, errors.Join(one.EndTransaction(ctx, kgo.TryCommit), one.BeginTransaction()))
		send(one, "x")
		succeed(t, one.EndTransaction(ctx, kgo.TryAbort))
		send(plain, "last")

		end := kept[len(kept)-1].Offset + 1
		for from := range end {
			var want []string
			for _, r := range kept {
				if r.Offset >= from {
					want = append(want, string(r.Value))
				}
			}
			if got := valuesUpTo(t, consumer, from, end); !slices.Equal(got, want) {
				t.Errorf("from offset %d: got %.20q, want %q", from, got, want)
			}
		}
	})
}

func TestReadingsGetTheBrokersTime(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		consumer, before := readingsOf(t, b), time.Now().Truncate(time.Millisecond)
		records := []*kgo.Record{{Timestamp: before.AddDate(-1, 0, 0)}, {Timestamp: before.AddDate(1, 0, 0)}}
		succeed(t, otherClient(t, b, kgo.ProducerLinger(time.Second)).ProduceSync(t.Context(), records...).FirstErr())
		batch, err := consumer.Fetch(t.Context(), 0, 0)
		succeed(t, err)
		if len(batch.Stamps) != 2 || slices.ContainsFunc(batch.Stamps, func(at time.Time) bool { return at.Before(before) || at.After(time.Now()) }) {
			t.Errorf("timestamps %v, sent at %v", batch.Stamps, before)
		}
		if has, err := consumer.HasBrokerTime(t.Context()); !has {
			t.Errorf("the topic lacks the setting: %v", err)
		}
	})
}
