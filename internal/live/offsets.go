package live

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rs/zerolog"
	"github.com/segmentio/kafka-go"
)

const (
	advisoryEvery = time.Second
	// advisoryRepeat is how often offsets that have not changed are sent again, since
	// brokers let them expire. It is also how long a temporary failure goes unreported.
	advisoryRepeat = time.Minute
	lastAdvisory   = 500 * time.Millisecond // for the final offsets, at a stop
)

// advisoryOffsets tells Kafka the offsets of the last durable commit, for lag monitors.
// Tracking never waits for it, and never reads them back.
type advisoryOffsets struct {
	commit func(context.Context, []int64) error
	status *status
	log    zerolog.Logger

	sent         []int64
	sentAt       time.Time
	failingSince time.Time // zero unless the last try failed
	warned       bool
}

// run sends the offsets as they change, and once more when ctx has ended.
func (a *advisoryOffsets) run(ctx context.Context) {
	for sleep(ctx, advisoryEvery) {
		a.send(ctx)
	}
	last, cancel := context.WithTimeout(context.WithoutCancel(ctx), lastAdvisory)
	defer cancel()
	a.send(last)
}

func (a *advisoryOffsets) send(ctx context.Context) {
	offsets := a.status.committedOffsets()
	unchanged := slices.Equal(offsets, a.sent) && time.Since(a.sentAt) < advisoryRepeat
	if unchanged {
		return
	}
	err := a.commit(ctx, offsets)
	if err != nil && a.failingSince.IsZero() {
		a.failingSince = time.Now()
	}
	switch {
	case err == nil:
		a.failingSince = time.Time{}
	case ctx.Err() != nil || !isRefusal(err) && time.Since(a.failingSince) < advisoryRepeat:
		return // to try again soon
	case !a.warned:
		a.warned = true
		a.log.Warn().Err(err).Msg("offsets cannot be committed to the consumer group, so lag monitors will not see this tracker; tracking is not affected")
	}
	a.sent, a.sentAt = offsets, time.Now()
}

// isRefusal reports whether an error will not pass by itself, as those of an outage or
// a rebalance do.
func isRefusal(err error) bool {
	code, ok := errors.AsType[kafka.Error](err)
	return ok && !code.Temporary() && !slices.Contains([]kafka.Error{kafka.RebalanceInProgress, kafka.IllegalGeneration, kafka.UnknownMemberId}, code)
}

// offsets returns the next offset of each partition, or -1 for one that was never read.
func (t *intake) offsets() (offsets []int64) {
	for _, p := range t.assembler.Partitions {
		offsets = append(offsets, p.Next)
	}
	return offsets
}
