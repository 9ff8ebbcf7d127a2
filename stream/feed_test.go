package stream

import (
	"context"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
)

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
