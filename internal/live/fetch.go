package live

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/stream"
)

// queue is what has been fetched from a Kafka partition and not yet taken.
type queue struct {
	stream.Batch
	fetched bool // Batch is the result of a fetch
	// end is where the partition ended when all were last asked. Later messages wait for the
	// next time, or they could be taken before earlier ones on another partition.
	end int64
}

func (q *queue) atEnd() bool {
	if len(q.Messages) > 0 {
		return q.Messages[0].Offset >= q.end
	}
	return q.fetched && q.Next >= q.end
}

// nextTimestamp returns that of the next message, which may be in an open transaction.
func (q *queue) nextTimestamp() time.Time {
	if len(q.Messages) > 0 {
		return q.Stamps[0]
	}
	return q.OpenSince
}

// fetch learns where every partition ends, and refills the empty queues. After
// an error, nothing has been added to them.
func (t *intake) fetch(ctx context.Context) error {
	ends, err := t.source.Ends(ctx)
	if err != nil {
		return err
	}
	t.assembler.Resize(len(ends))
	t.queues = append(t.queues, make([]queue, max(0, len(ends)-len(t.queues)))...)[:len(ends)]

	batches, errs := make([]*stream.Batch, len(ends)), make([]error, len(ends))
	var fetches sync.WaitGroup
	for p, end := range ends {
		q, offset := &t.queues[p], t.assembler.Offset(p)
		q.end = end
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
			t.queues[p] = queue{*b, true, ends[p]}
			t.skipToNext(p)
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

// skipToNext moves a partition whose queue is empty past the offsets that hold no message.
func (t *intake) skipToNext(partition int) {
	if q := &t.queues[partition]; len(q.Messages) == 0 && t.assembler.Offset(partition) != q.Next {
		t.assembler.SetOffset(partition, q.Next)
		t.unsaved = true
	}
}

// nextTimestamps returns when the next message of each partition was recorded, for
// Assembler.Choose. It returns nil if a partition must be fetched first. A producer may
// set any timestamp, so one that is missing or later than now is taken as now.
func (t *intake) nextTimestamps(now time.Time) []int64 {
	t.recorded = t.recorded[:0]
	for p := range t.queues {
		at := now.UnixMilli()
		switch q := &t.queues[p]; {
		case q.atEnd():
			at = eventtime.AtEnd
		case len(q.Messages) == 0 && q.OpenSince.IsZero():
			return nil
		case q.nextTimestamp().UnixMilli() > 0:
			at = min(at, q.nextTimestamp().UnixMilli())
		}
		t.recorded = append(t.recorded, at)
	}
	return t.recorded
}

// take moves the next message of a partition into the assembler.
func (t *intake) take(partition int) error {
	q := &t.queues[partition]
	m, err := t.decode(q.Messages[0], q.Stamps[0])
	if err != nil {
		return err
	}
	m.Recorded, t.unsaved = t.recorded[partition], true
	t.rejected.note(t.assembler.Add(m), m.Recorded)
	q.Messages, q.Stamps = q.Messages[1:], q.Stamps[1:]
	t.skipToNext(partition)
	return nil
}

// lag returns the number of messages that have not been taken.
func (t *intake) lag() (messages int64) {
	for p := range t.queues {
		if q := &t.queues[p]; !q.atEnd() {
			messages += max(1, q.end-max(q.From, t.assembler.Offset(p)))
		}
	}
	return messages
}
