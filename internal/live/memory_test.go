package live

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/stream"
)

// memory is a Source and a Sink with no Kafka behind them.
type memory struct {
	readings []string

	mu        sync.Mutex
	published map[string]int // messages, by topic
}

func (m *memory) Connect(context.Context) error           { return nil }
func (m *memory) TopicID(context.Context) (string, error) { return "memory", nil }
func (m *memory) Ends(context.Context) ([]int64, error)   { return []int64{int64(len(m.readings))}, nil }

func (m *memory) Fetch(_ context.Context, _ int, offset int64) (stream.Batch, error) {
	end := int64(len(m.readings))
	b := stream.Batch{From: max(offset, 0), Next: end, End: end}
	for i := b.From; i < end; i++ {
		b.Messages, b.Stamps = append(b.Messages, stream.Message{Offset: i, Value: []byte(m.readings[i])}), append(b.Stamps, time.Now())
	}
	return b, nil
}

func (m *memory) Publish(_ context.Context, topic string, messages [][]byte) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.published[topic] += len(messages)
	return nil
}

func TestLoopNeedsNoKafka(t *testing.T) {
	r := newRig(t, "")
	r.stopBroker()
	m := &memory{readings: []string{at(0, `"s1":10`), "junk", at(1, `"s1":11`)}, published: map[string]int{}}
	loop := New(Config{History: r.history, Source: m, Sink: m, Grace: 10 * time.Millisecond})
	ctx, stop := context.WithCancel(r.ctx)
	done := make(chan error)
	go func() { done <- loop.Run(ctx) }()
	r.awaitLevels(10, 11)
	stop()
	check(t, <-done)
	if m.published[stream.PartitionsTopic(r.name)] != 2 || m.published[stream.RejectsTopic(r.name)] != 1 {
		t.Errorf("published %v; want 2 ticks and 1 reject", m.published)
	}
}
