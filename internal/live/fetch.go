package live

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/tailback/tailback/stream"
)

// queue is what has been fetched from a Kafka partition and not yet taken.
type queue struct {
	stream.Batch
	fetched bool // Batch is the result of a fetch
}

func (q *queue) atEnd() bool { return q.fetched && len(q.Messages) == 0 && q.Next >= q.End }

// fetch learns where every partition ends, and refills the empty queues. After
// an error, nothing has been added to them.
func (t *intake) fetch(ctx context.Context) error {
	ends, err := t.source.Ends(ctx)
	if err != nil {
		return err
	}
	t.assembler.Resize(len(ends), time.Now())
	t.queues = append(t.queues, make([]queue, max(0, len(ends)-len(t.queues)))...)[:len(ends)]

	batches, errs := make([]*stream.Batch, len(ends)), make([]error, len(ends))
	var fetches sync.WaitGroup
	for p, end := range ends {
		q, offset := &t.queues[p], t.assembler.Offset(p)
		q.End = end
		if len(q.Messages) > 0 || q.fetched && offset == end {
			continue
		}
		fetches.Go(func() {
			b, err := t.source.Fetch(ctx, p, offset)
			batches[p], errs[p] = &b, err
		})
	}
	fetches.Wait()
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	// The id is asked for last, so that a topic recreated during the fetch is noticed.
	id, err := t.source.TopicID(ctx)
	if err != nil {
		return err
	}
	if t.checkTopic(id) {
		return t.fetch(ctx)
	}
	for p, b := range batches {
		if b != nil {
			t.checkOffset(p, b.From)
			t.queues[p] = queue{*b, true}
		}
	}
	return nil
}

// checkTopic reports whether the topic is not the one that the offsets belong
// to, and if so goes back to its start.
func (t *intake) checkTopic(id string) (recreated bool) {
	if id == "" || id == t.topicID {
		return false
	}
	recreated = t.topicID != ""
	if recreated {
		t.log.Error().Str("expected", t.topicID).Str("id", id).
			Msg("the readings topic has another id: it was recreated, or this is another cluster. Reading it from the start")
		for p := range t.queues {
			t.queues[p] = queue{}
			t.assembler.SetOffset(p, -1)
		}
	}
	t.topicID, t.unsaved = id, true
	return recreated
}

// checkOffset reports a fetch that could not start where the last one ended.
func (t *intake) checkOffset(partition int, from int64) {
	asked := t.assembler.Offset(partition)
	if asked == from {
		return
	}
	t.assembler.SetOffset(partition, from)
	t.unsaved = true
	log := t.log.With().Int("partition", partition).Int64("expected", asked).Int64("offset", from).Logger()
	switch {
	case asked < 0:
	case asked < from:
		t.counts.total[lost] += from - asked
		log.Error().Msg("Kafka deleted readings before they were tracked; going on from the oldest that it has. Raise the topic's retention")
	default:
		log.Error().Msg("the readings topic is shorter than it was: it was recreated, or Kafka lost its end. Reading it from the start")
	}
}

// take moves queued messages into the assembler, as far as it wants them. It
// pauses when the batch is full, so that a flood of rejects is committed in parts.
func (t *intake) take(now time.Time) (took bool, err error) {
	for p := range t.queues {
		q := &t.queues[p]
		for len(q.Messages) > 0 && t.assembler.Wants(p) && !t.full() {
			m, err := t.decode(q.Messages[0], q.Stamps[0])
			if err != nil {
				return took, err
			}
			t.assembler.Add(m, now)
			q.Messages, q.Stamps, took = q.Messages[1:], q.Stamps[1:], true
			if _, err := t.rejectRefusals(); err != nil {
				return took, err
			}
		}
		if len(q.Messages) == 0 {
			t.assembler.SetOffset(p, q.Next)
		}
		t.assembler.SetAtEnd(p, q.atEnd())
	}
	return took, nil
}

// lag returns the number of messages that have not been taken.
func (t *intake) lag() (messages int64) {
	for p := range t.queues {
		if q := &t.queues[p]; !q.atEnd() {
			messages += max(1, q.End-max(q.From, t.assembler.Offset(p)))
		}
	}
	return messages
}
