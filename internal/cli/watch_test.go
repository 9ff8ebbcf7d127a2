package cli

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

func TestWatchPrintsEachTopic(t *testing.T) { kafkatest.Each(t, watchPrintsEachTopic) }

func watchPrintsEachTopic(t *testing.T, b kafkatest.Broker) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	brokers := b.Cluster.Brokers
	if err := b.Cluster.EnsureTopics(ctx, b.Name); err != nil {
		t.Fatal(err)
	}
	writer := kafka.Writer{Addr: kafka.TCP(brokers...), Transport: b.Cluster.Transport(), RequiredAcks: kafka.RequireAll, BatchSize: 1}
	defer writer.Close()

	at := time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC)
	for what, c := range map[string]struct {
		message any
		table   string
	}{
		"partitions": {
			stream.Partitions{Time: at, Part: 1, Parts: 1, Full: true, Partitions: []stream.Region{{ID: 3, Level: new(52.4), Congested: true, Size: 12, Measured: 9}}},
			"  congested: 1 of 1\n  PARTITION  LEVEL  SEGMENTS  MEASURED\n          3  52.40        12         9  congested\n",
		},
		"rejects": {stream.Reject{Time: at, Reason: "malformed", Offset: 7, Original: []byte("\x1b[2J")}, `  partition 0 offset 7  "malformed"  4 bytes: "\x1b[2J"`},
		"events":  {map[string]any{"time": at, "kind": "new"}, `  kind="new"`},
	} {
		value, err := stream.MessagePack.Marshal(c.message)
		if err == nil {
			err = writer.WriteMessages(ctx, kafka.Message{Topic: "tailback." + b.Name + "." + what, Value: value})
		}
		if err != nil {
			t.Fatal(err)
		}
		for format, want := range map[string]string{"table": "2026-03-02T08:00:00Z" + c.table + "\n", "json": `"time":"2026-03-02T08:00:00Z"`} {
			var out strings.Builder
			w := watchCommand{brokers: brokers, kafka: &kafkaFlags{}, name: b.Name, format: format, fromStart: true, count: 1}
			if err := w.run(ctx, &out, what); err != nil || !strings.Contains(out.String(), want) {
				t.Errorf("%s as %s: %v\n%s\nwant\n%s", what, format, err, &out, want)
			}
		}
	}
}
