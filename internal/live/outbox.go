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

// outbox keeps account of the committed messages that Kafka does not yet have.
type outbox struct {
	*Service
	committed chan struct{} // wakes the publisher

	// reading keeps a commit from coming between the accounts and a scan.
	reading sync.Mutex

	accounts sync.Mutex
	topics   map[string]backlog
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

func newOutbox(s *Service) (*outbox, error) {
	o := &outbox{Service: s, committed: make(chan struct{}, 1), topics: map[string]backlog{}}
	return o, s.History.ScanOutbox(func(m store.Outgoing) bool {
		o.count(m.Topic, 1, len(m.Value))
		return true
	})
}

func (o *outbox) count(topic string, messages, bytes int) {
	o.change(topic, func(b *backlog) { b.messages, b.bytes = b.messages+messages, b.bytes+bytes })
	o.update(func() { o.stats.Outbox += messages })
}

func (o *outbox) change(topic string, apply func(*backlog)) {
	o.accounts.Lock()
	defer o.accounts.Unlock()
	b := o.topics[topic]
	apply(&b)
	o.topics[topic] = b
}

func (o *outbox) commit(c store.Commit) error {
	o.reading.Lock()
	defer o.reading.Unlock()
	if err := o.History.Commit(c); err != nil {
		return err
	}
	for _, m := range c.Outbox {
		o.count(m.Topic, 1, len(m.Value))
	}
	select {
	case o.committed <- struct{}{}:
	default:
	}
	return nil
}

// pages returns the next page of each topic that has messages and is not busy.
func (o *outbox) pages(busy map[string]bool) (map[string]*page, error) {
	o.reading.Lock()
	defer o.reading.Unlock()
	pages, left := map[string]*page{}, map[string]int{}
	o.accounts.Lock()
	for topic, b := range o.topics {
		if b.messages > 0 && !busy[topic] {
			pages[topic], left[topic] = new(page), b.messages
		}
	}
	o.accounts.Unlock()
	return pages, o.History.ScanOutbox(func(m store.Outgoing) bool {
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

// rejects reports whether too many of them wait, and whether their topic is failing.
func (o *outbox) rejects() (full, failing bool) {
	o.accounts.Lock()
	defer o.accounts.Unlock()
	b := o.topics[stream.RejectsTopic(o.name)]
	return b.bytes >= maxRejectBacklog, b.failing
}

// awaitRoom holds up a flood of rejects to the pace at which Kafka takes them.
func (o *outbox) awaitRoom(ctx context.Context) {
	for {
		if full, failing := o.rejects(); !full || failing || !sleep(ctx, pollEvery) {
			return
		}
	}
}
