package cli

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/pflag"

	"github.com/tailback/tailback/internal/live"
	"github.com/tailback/tailback/internal/live/broker"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/stream"
)

// retention is how long a history keeps its ticks. Zero is for ever.
type retention time.Duration

func addRetentionFlag(flags *pflag.FlagSet) *retention {
	r := new(retention)
	flags.Var(r, "retention", "delete what is this much older than the last tick, such as 36h or 30d (default: keep all)")
	return r
}

func (r *retention) Type() string { return "duration" }

func (r *retention) String() string {
	if *r == 0 {
		return ""
	}
	return time.Duration(*r).String()
}

// Set refuses less than an hour, since 6m is more likely to mean months.
func (r *retention) Set(text string) error {
	d, err := time.ParseDuration(text)
	if number, ok := strings.CutSuffix(text, "d"); ok {
		var days uint64
		days, err = strconv.ParseUint(number, 10, 16)
		d = time.Duration(days) * 24 * time.Hour
	}
	if err != nil || d != 0 && d < time.Hour {
		return errors.New("give an hour or more, in hours or whole days, such as 36h or 30d; or 0 to keep all")
	}
	*r = retention(d)
	return nil
}

// trim keeps the topics of the embedded broker in dir to the retention, as the
// history moves on. Call stop before closing either.
func (r *retention) trim(ctx context.Context, b *broker.Broker, dir string, h *store.History, log zerolog.Logger) (stop func(), err error) {
	if *r == 0 {
		return func() {}, nil
	}
	trimmer, err := b.NewTrimmer(dir, time.Duration(*r))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		for {
			changed := h.Changed()
			if err := trimTopics(trimmer, b, h); err != nil {
				log.Error().Err(err).Msg("the embedded broker's topics could not be trimmed; trying again at the next tick")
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

// trimTopics is done with readings that the history has, and with all that was published.
func trimTopics(trimmer *broker.Trimmer, b *broker.Broker, h *store.History) error {
	read, err := live.Offsets(h)
	_, last, ok := h.Span()
	if err != nil || !ok {
		return err
	}
	name := h.Settings().Name
	done := b.Ends(stream.PartitionsTopic(name), stream.EventsTopic(name), stream.RejectsTopic(name))
	done[stream.ReadingsTopic(name)] = read
	return trimmer.Trim(last, done)
}
