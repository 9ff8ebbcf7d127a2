package live

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/rs/zerolog"
)

// maxTopicWait is how long a write to one topic may hold up the next topic.
const maxTopicWait = time.Second

// publisher empties the outbox. Each topic has at most one write under way,
// and one that fails or hangs keeps back only its own messages.
type publisher struct {
	outbox  *outbox
	sink    Sink
	log     zerolog.Logger
	busy    map[string]bool // by topic
	outages map[string]*outage
	done    chan written
}

type written struct {
	topic string
	*page
	failure error
}

func newPublisher(o *outbox, sink Sink, log zerolog.Logger) *publisher {
	return &publisher{o, sink, log, map[string]bool{}, map[string]*outage{}, make(chan written)}
}

// run publishes until stopped is closed and the outbox is empty, or ctx ends. Its
// errors are those of the history.
func (p *publisher) run(ctx context.Context, stopped <-chan struct{}) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for ctx.Err() == nil && (stopped != nil || p.outbox.status.figures().Outbox > 0) {
		started, err := p.round(ctx)
		if err == nil && !started {
			select {
			case <-ctx.Done():
			case <-stopped:
				stopped = nil
			case <-p.outbox.committed:
			case w := <-p.done:
				err = p.finishWrite(ctx, w)
			}
		}
		if err != nil {
			return err
		}
	}
	if left := p.outbox.status.figures().Outbox; left > 0 {
		p.log.Warn().Int("messages", left).Msg("some messages are not yet published; they are stored, and go out at the next start")
	}
	return nil
}

// round writes a page of each topic in order of name, so that a tick's events go
// out before its partitions.
func (p *publisher) round(ctx context.Context) (started bool, err error) {
	pages, err := p.outbox.pages(p.busy)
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
func (p *publisher) await(ctx context.Context, topic string) error {
	if o := p.outages[topic]; o != nil && o.ongoing() {
		return nil
	}
	for timeout := time.After(maxTopicWait); p.busy[topic]; {
		select {
		case <-ctx.Done():
			return nil
		case <-timeout:
			return nil
		case w := <-p.done:
			if err := p.finishWrite(ctx, w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *publisher) write(ctx context.Context, topic string, page *page) {
	failure := p.sink.Publish(ctx, topic, page.values)
	if failure != nil {
		sleep(ctx, retryEvery)
	}
	select {
	case p.done <- written{topic, page, failure}:
	case <-ctx.Done():
	}
}

func (p *publisher) finishWrite(ctx context.Context, w written) error {
	if p.outages[w.topic] == nil {
		p.outages[w.topic] = &outage{log: p.log, action: "publishing to " + w.topic}
	}
	p.outages[w.topic].note(ctx, w.failure)
	p.busy[w.topic] = false
	p.outbox.change(w.topic, func(b *backlog) { b.failing = w.failure != nil })
	if w.failure == nil {
		if err := p.outbox.history.Forget(w.seqs); err != nil {
			return err
		}
		p.outbox.count(w.topic, -len(w.seqs), -w.bytes)
	}
	return nil
}
