package stream

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
)

func TestFeedKeepsOrderAndValues(t *testing.T) {
	broker, err := kfake.NewCluster(kfake.NumBrokers(1))
	if err != nil {
		t.Fatal(err)
	}
	defer broker.Close()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cluster := Cluster{Brokers: broker.ListenAddrs()}
	for _, err := range Subscribe(ctx, cluster, ReadingsTopic("x"), true) {
		if !errors.Is(err, ErrNoTopic) {
			t.Errorf("before the topic exists: %v", err)
		}
	}
	feed, err := NewFeed(ctx, cluster, "x")
	if err != nil {
		t.Fatal(err)
	}
	ids, values := manyReadings(100_000)
	for i := range 5000 {
		err = errors.Join(err, feed.Send(ctx, time.UnixMilli(int64(i)), ids[i:i+1], values[i:i+1]))
	}
	if err := errors.Join(err, feed.Send(ctx, time.UnixMilli(5000), ids[5000:], values[5000:]), feed.Close()); err != nil {
		t.Fatal(err)
	}
	var gotIDs []string
	var got []float64
	for msg, err := range Subscribe(ctx, cluster, ReadingsTopic("x"), true) {
		ms, bad := DecodeReadings(msg.Value, func(id []byte, v float64) { gotIDs, got = append(gotIDs, string(id)), append(got, v) })
		if err != nil || bad != nil || ms != min(msg.Offset, 5000) || len(msg.Value) > MaxMessageSize {
			t.Fatalf("offset %d: time %d, %d bytes, %v, %v", msg.Offset, ms, len(msg.Value), err, bad)
		}
		if len(got) >= len(values) {
			break
		}
	}
	if !slices.Equal(gotIDs, ids) || !slices.Equal(got, values) {
		t.Errorf("the %d readings received differ from those sent", len(got))
	}
}

func TestForwardSplitsAndOutagesAreReported(t *testing.T) {
	broker, err := kfake.NewCluster(kfake.NumBrokers(1))
	if err != nil {
		t.Fatal(err)
	}
	stop := sync.OnceFunc(broker.Close)
	defer stop()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cluster := Cluster{Brokers: broker.ListenAddrs()}
	feed, err := NewFeed(ctx, cluster, "x")
	if err != nil {
		t.Fatal(err)
	}
	const readings = 160_000
	if err := feed.Forward(ctx, []byte(jsonHead+"{"+strings.Repeat(`"a":1,`, readings)+`"b":null}}`)); err != nil {
		t.Fatal(err)
	}
	got := 0
	for msg, err := range Subscribe(ctx, cluster, ReadingsTopic("x"), true) {
		if err != nil {
			if !errors.Is(err, ErrInterrupted) {
				t.Error(err)
			}
			break
		}
		if _, err := DecodeReadings(msg.Value, func([]byte, float64) { got++ }); err != nil {
			t.Fatal(err)
		}
		if got == readings {
			stop()
		}
	}
	if got != readings || ctx.Err() != nil {
		t.Fatalf("%d readings, %v", got, ctx.Err())
	}

	feed.writer.MaxAttempts = 1
	if err := feed.Send(ctx, time.Unix(1, 0), []string{"a"}, []float64{1}); err != nil {
		t.Fatal(err)
	}
	if feed.Close() == nil {
		t.Error("Close hid a failed write")
	}
	if err := cluster.EnsureTopics(ctx, "x"); err == nil || !strings.Contains(err.Error(), "no Kafka broker answers at "+cluster.Brokers[0]) {
		t.Errorf("without a broker: %v", err)
	}
}
