package changelog

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func connect(t *testing.T, b kafkatest.Broker) *kafka.Client {
	pool := b.Cluster.Pool(Topic(b.Name))
	t.Cleanup(pool.Close)
	return &kafka.Client{Addr: kafka.TCP(b.Cluster.Brokers...), Transport: pool, Timeout: 10 * time.Second}
}

// disk is a machine's history, with what that machine has logged.
type disk struct {
	*store.History
	dir    string
	logged strings.Builder
}

func (d *disk) adopt(t *testing.T, b kafkatest.Broker) error {
	t.Helper()
	if d.History != nil {
		d.reopen(t)
	}
	l, err := Claim(t.Context(), connect(t, b), b.Name, zerolog.New(&d.logged))
	check(t, err)
	d.History, err = l.Adopt(t.Context(), d.dir, d.History)
	t.Cleanup(func() { _ = d.Close() })
	return err
}

func (d *disk) reopen(t *testing.T) {
	t.Helper()
	err := d.Close()
	if err == nil {
		d.History, err = store.Open(d.dir)
	}
	check(t, err)
}

func (d *disk) tick(t *testing.T, minute int, source []byte) error {
	t.Helper()
	tr, err := recorder.Resume(d.History)
	check(t, err)
	at := time.Date(2026, 3, 2, 8, minute, 0, 0, time.UTC)
	tick, err := tr.Step(at, []road.Reading{{Segment: 1, Time: at.UnixMilli(), Value: float64(10 * minute)}})
	check(t, err)
	state, err := tr.State()
	check(t, err)
	return d.Commit(store.Commit{Ticks: []tracker.Tick{tick}, State: state, Source: source})
}

func (d *disk) spans(t *testing.T, minute int) {
	t.Helper()
	if first, last, _ := d.Span(); first.Minute() != 1 || last.Minute() != minute {
		t.Fatalf("the history spans %v to %v, not minutes 1 to %d", first, last, minute)
	}
}

func TestAdopt(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		one, two := &disk{dir: t.TempDir()}, &disk{dir: t.TempDir()}
		var err error
		one.History, err = store.Create(one.dir, fixtures.NewCity(200, 1).Network, tracker.Defaults(road.Density))
		check(t, err)
		check(t, one.tick(t, 1, nil))
		check(t, one.adopt(t, b)) // seeds
		large := make([]byte, 3<<20)
		_, _ = rand.NewChaCha8([32]byte{}).Read(large)
		check(t, one.tick(t, 2, large))

		check(t, two.adopt(t, b)) // an empty disk
		two.spans(t, 2)
		if got, err := two.Source(); err != nil || !bytes.Equal(got, large) {
			t.Fatalf("a record of many parts came back as %d bytes: %v", len(got), err)
		}
		if err := one.tick(t, 9, nil); !errors.Is(err, ErrFenced) {
			t.Fatalf("the former owner's commit: %v", err)
		}
		one.spans(t, 2)
		check(t, two.tick(t, 3, []byte("small")))
		check(t, one.adopt(t, b)) // a stale disk
		one.spans(t, 3)
		kept, err := filepath.Glob(filepath.Join(one.dir, "replaced-*"))
		if err != nil || len(kept) != 1 || !strings.Contains(one.logged.String(), filepath.Base(kept[0])) {
			t.Fatalf("the replaced history is in %q (%v), and the log says %s", kept, err, &one.logged)
		}
		replaced := &disk{}
		replaced.History, err = store.OpenReadOnly(kept[0])
		check(t, err)
		replaced.spans(t, 2)
		check(t, replaced.Close())

		one.reopen(t) // both are added to outside the group
		check(t, one.tick(t, 4, nil))
		two.reopen(t)
		check(t, two.tick(t, 5, nil))
		check(t, one.adopt(t, b))
		if err := two.adopt(t, b); err == nil || !strings.Contains(err.Error(), "has diverged") {
			t.Fatalf("a history that went its own way: %v", err)
		}
		two.spans(t, 5)
		three := &disk{dir: t.TempDir()}
		check(t, three.adopt(t, b))
		three.spans(t, 4)

		_, err = connect(t, b).DeleteTopics(t.Context(), &kafka.DeleteTopicsRequest{Topics: []string{Topic(b.Name)}})
		check(t, err)
		for minute := 6; err == nil; minute++ { // a deletion takes a moment
			time.Sleep(200 * time.Millisecond)
			err = three.tick(t, minute, nil)
		}
		if !errors.Is(err, errRecreated) {
			t.Fatalf("a commit to a deleted topic: %v", err)
		}
		check(t, two.adopt(t, b))
		if !strings.Contains(two.logged.String(), "it was recreated") {
			t.Errorf("the log says only %s", &two.logged)
		}
		if err := one.adopt(t, b); err == nil || !strings.Contains(err.Error(), "has diverged") {
			t.Fatalf("a history of the former topic: %v", err)
		}
		one.spans(t, 4)
	})
}

func TestATopicThatWouldLoseHistoryIsRefused(t *testing.T) {
	kafkatest.Each(t, func(t *testing.T, b kafkatest.Broker) {
		_, err := connect(t, b).CreateTopics(t.Context(), &kafka.CreateTopicsRequest{
			Topics: []kafka.TopicConfig{{Topic: Topic(b.Name), NumPartitions: 1, ReplicationFactor: -1}},
		})
		check(t, err)
		if _, err := Claim(t.Context(), connect(t, b), b.Name, zerolog.Nop()); !errors.Is(err, errTopicSettings) {
			t.Errorf("a topic with the default cleanup.policy: %v", err)
		}
	})
}

func TestAClusterThatRefusesTheSegmentSize(t *testing.T) {
	fake, b := kafkatest.Fake(t)
	kafkatest.RefuseSetting(fake, "segment.bytes")
	var log strings.Builder
	_, err := Claim(t.Context(), connect(t, b), b.Name, zerolog.New(&log)) // which checks that the topic is compacted
	check(t, err)
	if strings.Count(log.String(), "refuses segment.bytes") != 1 {
		t.Errorf("the log says %s", &log)
	}
}
