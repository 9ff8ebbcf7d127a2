package live

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

// sendDay sends ticks of a generated city, in messages of up to size readings. Each
// segment reports samples times in a tick.
func sendDay(tb testing.TB, b kafkatest.Broker, city *fixtures.City, from time.Time, ticks, size, samples int) (sent int64) {
	feed, err := stream.NewFeed(tb.Context(), b.Cluster, b.Name)
	check(tb, err)
	left := ticks * samples
	var ids []string
	var values []float64
	for at, readings := range city.Day(from, time.Minute/time.Duration(samples)) {
		for i, r := range readings {
			ids, values = append(ids, city.Network.SegmentIDs[r.Segment]), append(values, r.Value)
			if len(ids) == size || i == len(readings)-1 {
				check(tb, feed.Send(tb.Context(), at, ids, values))
				sent, ids, values = sent+int64(len(ids)), ids[:0], values[:0]
			}
		}
		left--
		if left == 0 {
			break
		}
	}
	check(tb, feed.Close())
	return sent
}

// benchGrace outlasts the pauses of a sender on a busy machine, which would close a tick early.
const benchGrace = 250 * time.Millisecond

// serve runs a service on a new history. await returns when it has tracked,
// stored and published so many ticks.
func serve(tb testing.TB, b kafkatest.Broker, net *road.Network) (await func(ticks int) *Loop, stop func()) {
	settings := tracker.Defaults(road.Density)
	settings.Name = b.Name
	history, err := store.Create(tb.TempDir(), net, settings)
	check(tb, err)
	topics := NewKafka(b.Cluster, b.Name)
	tb.Cleanup(topics.Close)
	s := New(Config{History: history, Source: topics, Sink: topics, Encoding: stream.MessagePack, Grace: benchGrace, Log: zerolog.Nop()})
	ctx, cancel := context.WithCancel(tb.Context())
	done := make(chan error, 1)
	go func() { defer cancel(); done <- s.Run(ctx) }()
	await = func(ticks int) *Loop {
		for stats := s.Stats(); stats.Ticks < int64(ticks) || stats.Outbox > 0; stats = s.Stats() {
			if !sleep(ctx, 2*time.Millisecond) {
				tb.Fatal("the service stopped:", <-done)
			}
		}
		return s
	}
	return await, func() {
		cancel()
		check(tb, <-done)
		check(tb, history.Close())
	}
}

// decodeOnly is the bare consumer: a kafka.Reader in no group, and the msgpack
// library into a struct.
func decodeOnly(b *testing.B, broker kafkatest.Broker, readings int64) (took time.Duration) {
	start := time.Now()
	reader := kafka.NewReader(kafka.ReaderConfig{
		Brokers: broker.Cluster.Brokers, Topic: stream.ReadingsTopic(broker.Name), MaxBytes: 10 << 20, MaxWait: 100 * time.Millisecond,
	})
	defer func() { check(b, reader.Close()) }()
	for readings > 0 {
		var message struct {
			Time     time.Time          `msgpack:"time"`
			Readings map[string]float64 `msgpack:"readings"`
		}
		m, err := reader.FetchMessage(b.Context())
		if err == nil {
			err = msgpack.Unmarshal(m.Value, &message)
		}
		if err != nil {
			b.Fatal(err)
		}
		readings -= int64(len(message.Readings))
	}
	return time.Since(start)
}

// BenchmarkIntake gives one backlog, from 06:00 in a generated city, to the bare
// consumer and to the service in turn. The service's time runs from its start on
// an empty history until every tick is tracked, synced to disk and acknowledged
// on the output topics.
func BenchmarkIntake(b *testing.B) {
	city := fixtures.NewCity(7000, 1)
	for name, start := range map[string]func(testing.TB) kafkatest.Broker{"embedded": kafkatest.Embedded, "apache": kafkatest.Apache} {
		for _, c := range []struct{ size, samples, ticks int }{{1000, 1, 720}, {1000, 6, 240}, {1, 1, 60}} {
			b.Run(fmt.Sprint(name, "/readings-a-message=", c.size, "/samples-a-tick=", c.samples), func(b *testing.B) {
				broker := start(b)
				check(b, broker.Cluster.EnsureTopics(b.Context(), broker.Name))
				sent := sendDay(b, broker, city, epoch.Add(-2*time.Hour), c.ticks, c.size, c.samples)
				var bare, service time.Duration
				var tracking float64
				for b.Loop() {
					bare += decodeOnly(b, broker, sent)
					await, stop := serve(b, broker, city.Network)
					began := time.Now()
					stats := await(c.ticks).Stats()
					service, tracking = service+time.Since(began), tracking+stats.TickSeconds
					stop()
					if stats.Readings[used] != sent {
						b.Fatalf("of %d readings: %v", sent, stats.Readings)
					}
				}
				total := float64(sent) * float64(b.N)
				b.ReportMetric(total/bare.Seconds(), "bare-readings/s")
				b.ReportMetric(total/service.Seconds(), "service-readings/s")
				b.ReportMetric(bare.Seconds()/service.Seconds(), "service/bare")
				b.ReportMetric(tracking/service.Seconds(), "tracker-busy")
			})
		}
	}
}

// BenchmarkMemory reports the live heap after 2,000, 10,000 and 20,000 ticks, and
// fails if it grows by a quarter. It needs Apache Kafka, because the embedded
// broker would keep its topics in the same heap.
func BenchmarkMemory(b *testing.B) {
	const round = 2000
	city := fixtures.NewCity(1000, 1)
	for b.Loop() {
		broker := kafkatest.Apache(b)
		await, stop := serve(b, broker, city.Network)
		heap := map[int]float64{}
		for ticks := 0; ticks < 20_000; ticks += round {
			sendDay(b, broker, city, epoch.Add(time.Duration(ticks)*time.Minute), round, city.Network.NumSegments(), 1)
			await(ticks + round)
			runtime.GC()
			runtime.GC() // empties the pools
			var m runtime.MemStats
			runtime.ReadMemStats(&m)
			heap[ticks+round] = float64(m.HeapAlloc) / 1e6
		}
		stop()
		for _, ticks := range []int{round, 10_000, 20_000} {
			b.ReportMetric(heap[ticks], fmt.Sprint("MB@", ticks))
		}
		if heap[20_000] > 1.25*heap[round] {
			b.Errorf("the heap grew; MB by ticks: %v", heap)
		}
	}
}
