package live

import (
	"errors"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/tailback/tailback/internal/testkit/kafkatest"
	"github.com/tailback/tailback/stream"
)

func (r *rig) wantLogged(text string, times int) {
	r.t.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if got := strings.Count(r.log.String(), text); got != times {
		r.t.Errorf("%q was logged %d times, want %d", text, got, times)
	}
}

func TestTicksWaitForAnOpenTransaction(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		producer, err := kgo.NewClient(kgo.SeedBrokers(r.cluster.Brokers...), kgo.DefaultProduceTopic(stream.ReadingsTopic(r.name)), kgo.TransactionalID(r.name))
		check(t, err)
		defer producer.Close()
		check(t, r.cluster.EnsureTopics(r.ctx, r.name+"-other"))
		r.config.Grace = 2 * time.Second
		check(t, producer.BeginTransaction()) // the first is slow to begin
		check(t, producer.ProduceSync(r.ctx, kgo.StringRecord(at(0, `"s1":10`))).FirstErr())
		check(t, errors.Join(producer.EndTransaction(r.ctx, kgo.TryCommit), producer.BeginTransaction()))
		// So is its first write, which must not come between the next two: they are one tick.
		check(t, producer.ProduceSync(r.ctx, &kgo.Record{Topic: stream.PartitionsTopic(r.name + "-other")}).FirstErr())
		r.send(at(1, `"s2":1`))
		check(t, producer.ProduceSync(r.ctx, kgo.StringRecord(at(1, `"s1":11`))).FirstErr())
		r.send(at(2, `"s1":12`))

		loop := r.start()
		r.await("the wait to be reported", func() bool {
			err := loop.Ready()
			return err != nil && strings.Contains(err.Error(), "open transaction")
		})
		check(t, producer.EndTransaction(r.ctx, kgo.TryCommit))
		r.awaitLevels(10, 11, 12)
		r.await("readiness", func() bool { return loop.Ready() == nil })
		r.wantLogged("senders' timestamps", 0)
	})
}

func TestRefusedOffsetsAreLoggedOnceAndStopNothing(t *testing.T) {
	r := newRig(t, "")
	fake := r.fake()
	var tries atomic.Int32
	fake.ControlKey(int16(kmsg.OffsetCommit), func(request kmsg.Request) (kmsg.Response, error, bool) {
		fake.KeepControl()
		tries.Add(1)
		response := request.ResponseKind().(*kmsg.OffsetCommitResponse)
		response.Topics = []kmsg.OffsetCommitResponseTopic{{
			Topic: stream.ReadingsTopic(r.name), Partitions: []kmsg.OffsetCommitResponseTopicPartition{{ErrorCode: kerr.GroupAuthorizationFailed.Code}},
		}}
		return response, nil, true
	})
	loop := r.start()
	for minute := range 3 {
		r.send(at(minute, `"s1":10`))
		r.await("a refusal", func() bool { return int(tries.Load()) > minute })
	}
	r.awaitLevels(10, 10, 10)
	r.await("readiness", func() bool { return loop.Ready() == nil })
	r.wantLogged("offsets cannot be committed", 1)
}

func TestAClusterThatRefusesTheBrokersTime(t *testing.T) {
	r := newRig(t, "")
	fake, b := kafkatest.Fake(t)
	kafkatest.RefuseSetting(fake, "message.timestamp.type")
	r.cluster = b.Cluster
	r.start()
	r.awaitLog("senders' timestamps")
	r.send(at(0, `"s1":10`))
	r.awaitLevels(10)
	r.wantLogged("senders' timestamps", 1)
}
