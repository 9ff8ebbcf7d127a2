package service

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

const outboxPage = 256

// outbox publishes committed messages, and forgets them once Kafka has them.
type outbox struct {
	history   *store.History
	publisher *stream.Publisher
	outage    outage
}

// run publishes until ctx ends. Its errors are those of the history.
func (o *outbox) run(ctx context.Context, committed <-chan struct{}) error {
	for {
		empty, err := o.flush(ctx)
		if err != nil {
			return err
		}
		var retry <-chan time.Time
		if !empty {
			retry = time.After(retryEvery)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-committed:
		case <-retry:
		}
	}
}

// flush publishes until nothing is left or Kafka fails.
func (o *outbox) flush(ctx context.Context) (empty bool, err error) {
	for {
		page, err := o.history.Outbox(outboxPage)
		if err != nil || len(page) == 0 {
			return err == nil, err
		}
		byTopic := map[string][][]byte{}
		for _, m := range page {
			byTopic[m.Topic] = append(byTopic[m.Topic], m.Value)
		}
		// In order of name, so a tick's events go out before its partitions.
		for _, topic := range slices.Sorted(maps.Keys(byTopic)) {
			failure := o.publisher.Publish(ctx, topic, byTopic[topic])
			if failure != nil {
				o.outage.note(ctx, failure)
				return false, nil
			}
		}
		o.outage.note(ctx, nil)
		if err := o.history.Sent(page[len(page)-1].Seq); err != nil {
			return false, err
		}
	}
}

// close gives what is left a last, short chance, even though ctx has ended.
func (o *outbox) close(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastFlush)
	defer cancel()
	empty, err := o.flush(ctx)
	if !empty && err == nil {
		o.outage.log.Warn().Msg("some messages are not yet published; they are stored, and go out at the next start")
	}
	return errors.Join(err, o.publisher.Close())
}
