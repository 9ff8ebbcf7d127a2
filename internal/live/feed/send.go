package feed

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// firstResend is the wait before a snapshot that the brokers did not take is sent again.
const firstResend = time.Second

// Reader reads a snapshot, and returns its measures as they are to be sent. The Poller
// closes the log.
type Reader func(context.Context, Content) (*logs.Log, []replay.Outgoing, error)

// Batch is the readings of one time and measure.
type Batch struct {
	Time    time.Time
	Measure road.Measure // "" for the one that is being tracked
	IDs     []string
	Values  []float64
}

// Sender returns nil once the brokers have acknowledged all the batches.
type Sender func(context.Context, []Batch) error

// ToKafka returns the Sender for a network's readings topic.
func ToKafka(cluster stream.Cluster, network string) Sender {
	return func(ctx context.Context, batches []Batch) error {
		topic, err := stream.NewFeed(ctx, cluster, network)
		if errors.Is(err, stream.ErrAccess) {
			return Fatal{err}
		} else if err != nil {
			return err
		}
		for i := 0; i < len(batches) && err == nil; i++ {
			b := batches[i]
			err = topic.SendMeasure(ctx, b.Time, string(b.Measure), b.IDs, b.Values)
		}
		closed := make(chan error, 1)
		go func() { closed <- topic.Close() }()
		select {
		case closeErr := <-closed:
			return cmp.Or(err, closeErr)
		case <-ctx.Done(): // a broker that does not answer must not hold up a stop
			return ctx.Err()
		}
	}
}

// take sends what is new in a snapshot, and then saves the state.
func (p *Poller) take(ctx context.Context, snapshot *Snapshot, read Reader, send Sender) error {
	content, err := p.unpack(snapshot)
	if err != nil {
		return err
	}
	var sent, leftOut int
	if content.hash != p.state.Last {
		if sent, leftOut, err = p.sendNew(ctx, content, read, send); err != nil {
			return err
		}
		p.state.Last, p.state.Begun, p.state.Sent = content.hash, begun{}, p.sent.endSnapshot()
	}
	snapshot.Advance(&p.state.Position)
	if err := p.state.save(p.StatePath); err != nil {
		return Fatal{err}
	}
	p.Counts.addReadings(sent, leftOut)
	if sent == 0 {
		p.Counts.add(Unchanged)
		return nil
	}
	p.Counts.add(New)
	p.Log.Info().Int("readings", sent).Int("left_out", leftOut).Msgf("sent what is new in %s", content.Name)
	return nil
}

// sendNew returns how many readings it sent, and how many of the snapshot's were unusable,
// both of all measures.
func (p *Poller) sendNew(ctx context.Context, content Content, read Reader, send Sender) (sent, leftOut int, err error) {
	log, measures, err := read(ctx, content)
	if err != nil {
		return 0, 0, err
	}
	defer log.Close()
	if err := p.checkShape(content.Name, shapeOf(log)); err != nil {
		return 0, 0, err
	}
	if Untimed(log) {
		p.state.Begun = begun{content.hash, content.Time}
		if err := p.state.save(p.StatePath); err != nil {
			return 0, 0, Fatal{err}
		}
	}
	var batches []Batch
	for _, m := range measures {
		leftOut += m.Report.Unusable.Total()
		_, err := m.Each(func(t time.Time, ids []string, values []float64) error {
			ids, values = p.sent.filter(group{t.UnixMilli(), m.Measure}, ids, values)
			if len(ids) > 0 {
				batches, sent = append(batches, Batch{t, m.Measure, ids, values}), sent+len(ids)
			}
			return nil
		})
		if err != nil {
			return 0, 0, Fatal{err} // the readings so far are taken as sent, so only a restart can send them
		}
	}
	slices.SortStableFunc(batches, func(a, b Batch) int { return a.Time.Compare(b.Time) })
	return sent, leftOut, p.deliver(ctx, content.Name, batches, send)
}

// deliver tries until the brokers have the batches, ctx ends, or the error is Fatal.
func (p *Poller) deliver(ctx context.Context, name string, batches []Batch, send Sender) error {
	for failures := 1; len(batches) > 0; failures++ {
		err := send(ctx, batches)
		if err == nil || errors.As(err, new(Fatal)) || ctx.Err() != nil {
			return err
		}
		p.Counts.add(NotSent)
		p.Log.Warn().Str("outcome", string(NotSent)).Err(err).Msgf("could not send %s; trying again, and not polling until then", name)
		if !sleep(ctx, backOff(firstResend, failures)) {
			return ctx.Err()
		}
	}
	return nil
}
