package live

import (
	"context"
	"sync"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

const (
	pageBytes = 4 << 20 // of one topic, published at a time

	// maxRejectBacklog is how many bytes of rejects may wait. Beyond it, reading
	// waits for them or, if their topic is failing, they are only counted.
	maxRejectBacklog = 32 << 20
)

// outbox counts the committed messages that are not yet published. The messages
// themselves are in the history.
type outbox struct {
	history      *store.History
	status       *status
	rejectsTopic string
	committed    chan struct{} // wakes the publisher

	mu     sync.Mutex
	topics map[string]backlog
}

// backlog is what waits for one topic.
type backlog struct {
	messages, bytes int
	failing         bool // the last write failed
}

// page is the oldest messages of a topic.
type page struct {
	seqs   []uint64
	values [][]byte
	bytes  int
}

func newOutbox(h *store.History, s *status) (*outbox, error) {
	o := &outbox{history: h, status: s, rejectsTopic: stream.RejectsTopic(h.Settings().Name), committed: make(chan struct{}, 1), topics: map[string]backlog{}}
	return o, h.ScanOutbox(func(m store.Outgoing) bool {
		o.count(m.Topic, 1, len(m.Value))
		return true
	})
}

func (o *outbox) count(topic string, messages, bytes int) {
	o.change(topic, func(b *backlog) { b.messages, b.bytes = b.messages+messages, b.bytes+bytes })
	o.status.update(func() { o.status.stats.Outbox += messages })
}

func (o *outbox) change(topic string, apply func(*backlog)) {
	o.mu.Lock()
	defer o.mu.Unlock()
	b := o.topics[topic]
	apply(&b)
	o.topics[topic] = b
}

// add counts messages that have just been committed, and wakes the publisher.
func (o *outbox) add(messages []store.Outgoing) {
	for _, m := range messages {
		o.count(m.Topic, 1, len(m.Value))
	}
	select {
	case o.committed <- struct{}{}:
	default:
	}
}

// pages returns the next page of each topic that has messages and is not busy.
func (o *outbox) pages(busy map[string]bool) (map[string]*page, error) {
	pages, left := map[string]*page{}, map[string]int{}
	o.mu.Lock()
	for topic, b := range o.topics {
		if b.messages > 0 && !busy[topic] {
			pages[topic], left[topic] = new(page), b.messages
		}
	}
	o.mu.Unlock()
	return pages, o.history.ScanOutbox(func(m store.Outgoing) bool {
		if p := pages[m.Topic]; left[m.Topic] > 0 {
			p.seqs, p.values = append(p.seqs, m.Seq), append(p.values, append([]byte{}, m.Value...))
			p.bytes += len(m.Value)
			left[m.Topic]--
			if left[m.Topic] == 0 || p.bytes >= pageBytes {
				delete(left, m.Topic)
			}
		}
		return len(left) > 0
	})
}

// rejectsState reports whether too many rejects wait, and whether their topic is failing.
func (o *outbox) rejectsState() (full, failing bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	b := o.topics[o.rejectsTopic]
	return b.bytes >= maxRejectBacklog, b.failing
}

// awaitRoom slows a flood of rejects to the pace at which Kafka takes them.
func (o *outbox) awaitRoom(ctx context.Context) {
	for {
		if full, failing := o.rejectsState(); !full || failing || !sleep(ctx, pollEvery) {
			return
		}
	}
}
