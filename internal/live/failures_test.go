package live

import (
	"context"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/stream"
)

// fake moves the rig to a broker that can be made to misbehave.
func (r *rig) fake(options ...kfake.Opt) *kfake.Cluster {
	fake, err := kfake.NewCluster(append(options, kfake.NumBrokers(1))...)
	check(r.t, err)
	r.stopBroker()
	r.cluster, r.stopBroker = stream.Cluster{Brokers: fake.ListenAddrs()}, sync.OnceFunc(fake.Close)
	check(r.t, r.cluster.EnsureTopics(r.ctx, r.name))
	return fake
}

func TestRecreatedTopicThatIsLongerIsNoticed(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.send(at(0, `"s1":10`), at(1, `"s1":11`))
		r.start()
		r.awaitLevels(10, 11)
		r.stop()

		pool := r.cluster.Transport()
		defer pool.CloseIdleConnections()
		client := kafka.Client{Addr: kafka.TCP(r.cluster.Brokers...), Transport: pool}
		_, err := client.DeleteTopics(r.ctx, &kafka.DeleteTopicsRequest{Topics: []string{stream.ReadingsTopic(r.name)}})
		check(t, err)
		r.await("the deletion", func() bool {
			consumer := stream.NewConsumer(r.cluster, stream.ReadingsTopic(r.name))
			defer consumer.Close()
			_, err := consumer.Ends(r.ctx)
			return err != nil
		})
		check(t, r.cluster.EnsureTopics(r.ctx, r.name))
		r.send(at(2, `"s1":12`), at(3, `"s1":13`), at(4, `"s1":14`))
		r.start()
		r.awaitLog("has another id: it was recreated")
		r.awaitLevels(10, 11, 12, 13, 14)
	})
}

func TestOffsetsLostToRetentionAreReported(t *testing.T) {
	r := newRig(t, "")
	fake := r.fake()
	r.send(at(0, `"s1":10`))
	r.start()
	r.awaitLevels(10)
	r.stop()

	r.send(at(1, `"s1":11`), at(2, `"s1":12`))
	r.send(at(3, `"s1":13`))
	check(t, fake.DeleteRecords(stream.ReadingsTopic(r.name), 0, 3))
	s := r.start()
	r.awaitLog(`"expected":1,"offset":3,"message":"Kafka deleted readings`)
	r.awaitLevels(10, 13)
	r.await("the figures", func() bool { return s.Stats().Ticks == 1 && s.Ready() == nil })
	if got := s.Stats(); got.Readings[lost] != 2 || got.Readings[used] != 2 || got.Lag != 0 || got.TickSeconds <= 0 || got.TrackedAt.IsZero() {
		t.Errorf("stats %+v", got)
	}
}

func TestFailingTopicHoldsUpNoOtherAndFloodIsBounded(t *testing.T) {
	r := newRig(t, "")
	fake := r.fake()
	var mended atomic.Bool
	fake.ControlKey(int16(kmsg.Produce), func(request kmsg.Request) (kmsg.Response, error, bool) {
		fake.KeepControl()
		topic := request.(*kmsg.ProduceRequest).Topics[0].Topic
		if mended.Load() || topic != stream.RejectsTopic(r.name) {
			return nil, nil, false
		}
		res := request.ResponseKind().(*kmsg.ProduceResponse)
		res.Topics = []kmsg.ProduceResponseTopic{{
			Topic: topic, Partitions: []kmsg.ProduceResponseTopicPartition{{ErrorCode: int16(kafka.TopicAuthorizationFailed)}},
		}}
		return res, nil, true
	})
	const flood, size = 140, 500_000
	for range flood {
		r.send(strings.Repeat("x", size))
	}
	r.send(at(0, `"s1":10`), at(1, `"s1":11`))
	s := r.start()
	r.read(stream.PartitionsTopic(r.name), 2)
	r.awaitLog("more are only counted")
	r.await("the second tick", func() bool { return s.Stats().Ticks == 2 })
	stats := s.Stats()
	if stats.Readings[malformed] != flood || stats.Outbox*size > maxRejectBacklog+4*maxCommitRejects {
		t.Fatalf("stats %+v", stats)
	}
	mended.Store(true)
	r.read(stream.RejectsTopic(r.name), flood-int(stats.Readings[unpublished]))
	r.await("an empty outbox", func() bool { return s.Stats().Outbox == 0 })
}

func TestEveryRejectOfAFloodIsPublished(t *testing.T) {
	eachRig(t, everyRejectOfAFloodIsPublished)
}

func everyRejectOfAFloodIsPublished(t *testing.T, r *rig) {
	const rounds, each = 4, 10_000
	for range rounds {
		r.send(slices.Repeat([]string{"x"}, each)...)
	}
	r.send(at(0, `"s1":10`))
	r.start()
	r.awaitLevels(10)
	r.read(stream.RejectsTopic(r.name), rounds*each)
}

// hanging is a listener whose connections answer nothing once hung is set.
type hanging struct {
	net.Listener
	hung atomic.Bool
}

type hangingConn struct {
	net.Conn
	hung *atomic.Bool
}

func (l *hanging) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return hangingConn{conn, &l.hung}, err
}

func (c hangingConn) Write(b []byte) (int, error) {
	if c.hung.Load() {
		return io.Discard.Write(b)
	}
	return c.Conn.Write(b)
}

func TestStopsWithTheBrokerHungOrDown(t *testing.T) {
	for _, failure := range []string{"hung", "down", "hung from the start"} {
		t.Run(failure, func(t *testing.T) {
			r := newRig(t, "")
			l, err := new(net.ListenConfig).Listen(r.ctx, "tcp", "127.0.0.1:0")
			check(t, err)
			listener := &hanging{Listener: l}
			r.fake(kfake.ListenFn(func(string, string) (net.Listener, error) { return listener, nil }))
			r.send(at(0, `"s1":10`))
			listener.hung.Store(failure == "hung from the start")
			r.start()
			if !listener.hung.Load() {
				r.awaitLevels(10)
			}
			listener.hung.Store(true)
			if failure == "down" {
				r.stopBroker()
			}
			ctx, cancel := context.WithTimeout(r.ctx, 300*time.Millisecond)
			defer cancel()
			if r.topics.Post(ctx, []byte(at(1, `"s1":11`))) == nil {
				t.Error("a post was accepted")
			}
			start := time.Now()
			// One request to Kafka may take ten seconds; none must be waited out.
			r.stop()
			if time.Since(start) > 7*time.Second {
				t.Errorf("stopping took %v", time.Since(start))
			}
		})
	}
}
