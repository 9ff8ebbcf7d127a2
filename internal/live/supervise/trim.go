package supervise

import (
	"context"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// startTrimming applies the retention to the network's topics in the embedded
// broker, as the history moves on. Call stop before closing either.
func (n *Network) startTrimming(ctx context.Context, b *broker.Broker, e Embedded) (stop func(), err error) {
	h, dir := n.target.History, e.Dir
	if e.TrimByNetwork {
		dir = n.Dir
	}
	trimmer, err := b.NewTrimmer(dir, n.Retention, n.Log)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		for {
			changed := h.Changed()
			if err := trimTopics(trimmer, b, h); err != nil {
				n.Log.Error().Err(err).Msg("the embedded broker's topics could not be trimmed; trying again at the next tick")
			}
			select {
			case <-changed:
			case <-ctx.Done():
				return
			}
		}
	})
	return func() { cancel(); running.Wait() }, nil
}

// trimTopics gives up the readings that the history has, and all that was published.
func trimTopics(trimmer *broker.Trimmer, b *broker.Broker, h *store.History) error {
	read, err := live.Offsets(h)
	_, last, ok := h.Span()
	if err != nil || !ok {
		return err
	}
	name := h.Settings().Name
	done := b.Ends(stream.PartitionsTopic(name), stream.EventsTopic(name), stream.RejectsTopic(name))
	done[stream.ReadingsTopic(name)] = read
	return trimmer.Trim(last, time.Now(), done)
}

// logExpired says what the retention has deleted from the history.
func (n *Network) logExpired(e store.Expired) {
	n.Log.Info().Int("ticks", e.Ticks).Str("from", output.Time(e.First)).Str("to", output.Time(e.Last)).Int("late_bytes", e.LateBytes).
		Msg("retention deleted ticks from the history")
}
