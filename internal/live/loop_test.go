package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
	"github.com/tailback/tailback/tracker"
)

var epoch = time.Date(2020, 3, 2, 8, 0, 0, 0, time.UTC)

// rig is a history, a broker, and a loop between them.
type rig struct {
	t       *testing.T
	ctx     context.Context
	name    string
	history *store.History
	cluster stream.Cluster
	config  Config // for the next start, beside what the rig sets
	topics  *Kafka // of the last start

	stopBroker, stop func()

	mu  sync.Mutex
	log strings.Builder
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newRig(t *testing.T, brokerDir string) *rig { return newNamedRig(t, brokerDir, "default") }

// eachRig runs a test on the embedded broker and on Apache Kafka.
func eachRig(t *testing.T, test func(t *testing.T, r *rig)) {
	t.Parallel()
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		r := newNamedRig(t, "", b.Name)
		r.cluster = b.Cluster
		check(t, r.cluster.EnsureTopics(r.ctx, r.name))
		test(t, r)
	})
}

func newNamedRig(t *testing.T, brokerDir, name string) *rig {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	settings := tracker.Defaults(road.Density)
	settings.Name = name
	history, err := store.Create(t.TempDir(), fixtures.NewCity(200, 1).Network, settings)
	check(t, err)
	r := &rig{t: t, ctx: ctx, name: name, history: history, stop: func() {}}
	r.startBroker("127.0.0.1:0", brokerDir)
	t.Cleanup(func() {
		r.stop()
		r.stopBroker()
		cancel()
		check(t, history.Close())
		t.Log(r.log.String())
	})
	return r
}

func (r *rig) startBroker(address, dir string) {
	l, err := broker.Listen(r.ctx, address)
	check(r.t, err)
	b, err := broker.Start(l, dir)
	check(r.t, err)
	r.cluster, r.stopBroker = stream.Cluster{Brokers: []string{b.Address()}}, sync.OnceFunc(b.Close)
	check(r.t, r.cluster.EnsureTopics(r.ctx, r.name))
}

func (r *rig) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(line)
}

func (r *rig) start() *Loop {
	topics := NewKafka(r.cluster, r.name)
	r.topics = topics
	c := r.config
	c.History, c.Source, c.Sink, c.Grace, c.Log = r.history, topics, topics, cmp.Or(c.Grace, 200*time.Millisecond), zerolog.New(r)
	s := New(c)
	ctx, cancel := context.WithCancel(r.ctx)
	done := make(chan error)
	go func() { done <- s.Run(ctx) }()
	r.stop = sync.OnceFunc(func() {
		cancel()
		check(r.t, <-done)
		topics.Close()
	})
	return s
}

func (r *rig) send(messages ...string) {
	var records []kafka.Record
	for _, m := range messages {
		records = append(records, kafka.Record{Value: kafka.NewBytes([]byte(m))})
	}
	transport := &kafka.Transport{}
	defer transport.CloseIdleConnections()
	client := kafka.Client{Addr: kafka.TCP(r.cluster.Brokers...), Transport: transport}
	res, err := client.Produce(r.ctx, &kafka.ProduceRequest{
		Topic: stream.ReadingsTopic(r.name), RequiredAcks: kafka.RequireAll, Records: kafka.NewRecordReader(records...),
	})
	check(r.t, err)
	check(r.t, res.Error)
}

func at(minute int, readings string) string {
	return fmt.Sprintf(`{"time":%d,"readings":{%s}}`, epoch.Unix()+60*int64(minute), readings)
}

func (r *rig) await(what string, done func() bool) {
	r.t.Helper()
	for !done() {
		if !sleep(r.ctx, 10*time.Millisecond) {
			r.t.Fatal("never saw", what)
		}
	}
}

func (r *rig) awaitLog(text string) {
	r.t.Helper()
	r.await(text, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		return strings.Contains(r.log.String(), text)
	})
}

// awaitLevels waits for as many ticks as levels, and checks segment s1 in each.
func (r *rig) awaitLevels(want ...float64) {
	r.t.Helper()
	var got []float64
	s1, _ := r.history.Network().Segment("s1")
	r.await("the ticks", func() bool {
		got = nil
		for tick, err := range r.history.Ticks(epoch, epoch.AddDate(1, 0, 0)) {
			check(r.t, err)
			got = append(got, tick.Levels[s1].Float())
		}
		return len(got) >= len(want)
	})
	if !slices.Equal(got, want) {
		r.t.Fatalf("levels %v, want %v", got, want)
	}
}

func (r *rig) read(topic string, n int) (values [][]byte) {
	r.t.Helper()
	for m, err := range stream.Subscribe(r.ctx, r.cluster, topic, true) {
		check(r.t, err)
		values = append(values, m.Value)
		if len(values) == n {
			return values
		}
	}
	r.t.Fatalf("%s has %d messages, want %d", topic, len(values), n)
	return nil
}

func TestBadMessagesAreRejectedAndTrackingGoesOn(t *testing.T) {
	eachRig(t, badMessagesAreRejectedAndTrackingGoesOn)
}

func badMessagesAreRejectedAndTrackingGoesOn(t *testing.T, r *rig) {
	messages := []string{
		at(0, `"s1":10`),
		"\xdd\xff\xff\xff\xff",
		"",
		at(1, `"s1":11,"nowhere":1,"s2":-4,"s3":"x"`),
		at(1, `"s1":21`),
		at(9000, `"s1":99`),
		at(2, `"s1":12`), at(3, `"s1":13`), at(4, `"s1":14`),
		at(0, `"s1":50`),
		at(5, `"s1":15`),
	}
	r.send(messages[0])
	r.start()
	r.awaitLevels(10)
	r.send(messages[1:]...)
	r.awaitLevels(10, 21, 12, 13, 14, 15)

	want := []string{
		"1 malformed []", "2 malformed []", "3 unknown segment [nowhere]", "3 unusable value [s2 s3]",
		"4 duplicate [s1]", "5 ahead [s1]", "9 late [s1]",
	}
	var got []string
	for _, value := range r.read(stream.RejectsTopic(r.name), len(want)) {
		var reject stream.Reject
		check(t, stream.Unmarshal(value, &reject))
		got = append(got, fmt.Sprintf("%d %s %v", reject.Offset, reject.Reason, reject.Segments))
		if string(reject.Original) != messages[reject.Offset] {
			t.Errorf("offset %d: original %q", reject.Offset, reject.Original)
		}
	}
	slices.Sort(got)
	if !slices.Equal(got, want) {
		t.Errorf("rejects %q, want %q", got, want)
	}
	r.stop()
	r.start()
	r.stop()
	r.awaitLog(`{"ahead":1,"duplicate":1,"late":1,"malformed":2,"unknown segment":1,"unusable value":2,"used":6}`)
}

func TestOutlastsABrokerRestart(t *testing.T) {
	dir := t.TempDir()
	r := newRig(t, dir)
	r.send(at(0, `"s1":10`))
	s := r.start()
	r.awaitLevels(10)
	r.await("readiness", func() bool { return s.Ready() == nil })

	r.stopBroker()
	r.await("the outage", func() bool { return s.Ready() != nil })
	r.startBroker(r.cluster.Brokers[0], dir)
	r.send(at(1, `"s1":11`))
	r.awaitLevels(10, 11)
	r.read(stream.PartitionsTopic(r.name), 2)
}

func TestWaitsForABrokerThatIsNotUp(t *testing.T) {
	r := newRig(t, "")
	r.stopBroker()
	r.start()
	r.awaitLog("connecting to Kafka failed")
	r.startBroker(r.cluster.Brokers[0], "")
	r.send(at(0, `"s1":10`))
	r.awaitLevels(10)
}

func TestRecreatedTopicIsReportedAndRead(t *testing.T) {
	r := newRig(t, "")
	r.send(at(0, `"s1":10`), at(1, `"s1":11`))
	r.start()
	r.awaitLevels(10, 11)
	r.stop()
	r.stopBroker()

	r.startBroker("127.0.0.1:0", "")
	r.send(at(2, `"s1":12`))
	r.start()
	r.awaitLog("it was recreated")
	r.awaitLevels(10, 11, 12)
}

func TestPublishesWhatACrashLeftInTheOutbox(t *testing.T) {
	eachRig(t, publishesWhatACrashLeftInTheOutbox)
}

func publishesWhatACrashLeftInTheOutbox(t *testing.T, r *rig) {
	topic := stream.EventsTopic(r.name)
	check(t, r.history.Commit(store.Commit{Outbox: []store.Outgoing{{Topic: topic, Value: []byte("left")}}}))
	r.start()
	if got := r.read(topic, 1); string(got[0]) != "left" {
		t.Fatalf("published %q", got)
	}
	r.await("an empty outbox", func() bool {
		empty := true
		err := r.history.ScanOutbox(func(store.Outgoing) bool { empty = false; return false })
		return err == nil && empty
	})
}
