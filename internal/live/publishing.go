package live

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/stream"
)

// patience is how long a write to one topic may hold up the next topic.
const patience = time.Second

// publishing empties the outbox. Each topic has at most one write under way,
// and one that fails or hangs keeps back only its own messages.
type publishing struct {
	*outbox
	publisher *stream.Publisher
	busy      map[string]bool // by topic
	outages   map[string]*outage
	done      chan written
}

type written struct {
	topic string
	*page
	failure error
}

// publish runs until stopped is closed and the outbox is empty, or ctx ends. Its
// errors are those of the history.
func (o *outbox) publish(ctx context.Context, stopped <-chan struct{}) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := &publishing{o, stream.NewPublisher(o.Cluster), map[string]bool{}, map[string]*outage{}, make(chan written)}
	defer func() { _ = p.publisher.Close() }()
	for ctx.Err() == nil && (stopped != nil || o.Stats().Outbox > 0) {
		started, err := p.round(ctx)
		if err == nil && !started {
			select {
			case <-ctx.Done():
			case <-stopped:
				stopped = nil
			case <-o.committed:
			case w := <-p.done:
				err = p.settle(ctx, w)
			}
		}
		if err != nil {
			return err
		}
	}
	if left := o.Stats().Outbox; left > 0 {
		o.Log.Warn().Int("messages", left).Msg("some messages are not yet published; they are stored, and go out at the next start")
	}
	return nil
}

// round writes a page of each topic in order of name, so that a tick's events go
// out before its partitions.
func (p *publishing) round(ctx context.Context) (started bool, err error) {
	pages, err := p.pages(p.busy)
	if err != nil {
		return false, err
	}
	for _, topic := range slices.Sorted(maps.Keys(pages)) {
		p.busy[topic] = true
		go p.write(ctx, topic, pages[topic])
		if err := p.await(ctx, topic); err != nil {
			return true, err
		}
	}
	return len(pages) > 0, nil
}

// await waits a while for the write to a topic, unless the one before it failed.
func (p *publishing) await(ctx context.Context, topic string) error {
	if o := p.outages[topic]; o != nil && o.ongoing() {
		return nil
	}
	for impatient := time.After(patience); p.busy[topic]; {
		select {
		case <-ctx.Done():
			return nil
		case <-impatient:
			return nil
		case w := <-p.done:
			if err := p.settle(ctx, w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *publishing) write(ctx context.Context, topic string, page *page) {
	failure := p.publisher.Publish(ctx, topic, page.values)
	if failure != nil && sleep(ctx, retryEvery) {
		_ = p.Cluster.EnsureTopics(ctx, p.name) // it may have been deleted; if this fails, so does the next write
	}
	select {
	case p.done <- written{topic, page, failure}:
	case <-ctx.Done():
	}
}

func (p *publishing) settle(ctx context.Context, w written) error {
	if p.outages[w.topic] == nil {
		p.outages[w.topic] = &outage{log: p.Log, of: "publishing to " + w.topic}
	}
	p.outages[w.topic].note(ctx, w.failure)
	p.busy[w.topic] = false
	p.change(w.topic, func(b *backlog) { b.failing = w.failure != nil })
	if w.failure == nil {
		if err := p.History.Forget(w.seqs); err != nil {
			return err
		}
		p.count(w.topic, -len(w.seqs), -w.bytes)
	}
	return nil
}
