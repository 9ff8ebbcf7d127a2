package feed

import (
	"context"
	"errors"
	"time"

	"github.com/rs/zerolog"
)

// After failures in a row, the wait doubles up to maxBackOffPolls intervals, and up to
// maxBackOff. Both are judgements: a source that is down is spared, and one that is back
// is soon found.
const (
	maxBackOffPolls = 16
	maxBackOff      = 10 * time.Minute
)

// Config is what a Poller works with.
type Config struct {
	Source Source
	// SourceID tells this source from any other that the state file may have been used for.
	SourceID  string
	Every     time.Duration
	Limit     int64 // of a snapshot's bytes, after unpacking
	StatePath string
	Counts    *Counts
	Log       zerolog.Logger
}

// Poller takes snapshots from a source. It is not safe for concurrent use.
type Poller struct {
	Config
	state state
	sent  *sentReadings
	shape shape // of the last snapshot that was used

	first    *Snapshot // that First accepted, and Run has yet to send
	due      time.Time // of the next poll
	failures int       // in a row, of the kinds that back off
}

// NewPoller returns a Poller that carries on from its state file. With fresh, it starts
// as if there were none.
func NewPoller(c Config, fresh bool) (p *Poller, err error) {
	p = &Poller{Config: c}
	if !fresh {
		if p.state, err = loadState(c.StatePath); err != nil {
			return nil, err
		}
	}
	if p.state.Source != c.SourceID {
		p.state.Source, p.state.Position = c.SourceID, Position{}
	}
	p.sent = newSentReadings(p.state.Sent)
	return p, nil
}

// First polls until accept takes a snapshot, which Run will then start with. It fails only
// if ctx ends or accept returns a Fatal error.
func (p *Poller) First(ctx context.Context, accept func(context.Context, Content) error) error {
	for p.first == nil {
		snapshot, err := p.next(ctx)
		if err != nil {
			return err
		}
		content, err := p.unpack(snapshot)
		if err == nil {
			err = accept(ctx, content)
		}
		if err == nil {
			p.first = snapshot
		} else if err := p.report(ctx, err); err != nil {
			return err
		}
	}
	return nil
}

// Run polls and sends until ctx ends, and then returns nil. It fails only if the state
// cannot be saved, or on a Fatal error.
func (p *Poller) Run(ctx context.Context, read Reader, send Sender) error {
	err := p.state.save(p.StatePath) // so that a file which cannot be written shows before anything is sent
	for err == nil {
		snapshot := p.first
		p.first = nil
		if snapshot == nil {
			snapshot, err = p.next(ctx)
		}
		if err == nil {
			err = p.report(ctx, p.take(ctx, snapshot, read, send))
		}
	}
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// Fatal marks an error that no later snapshot can mend, so that polling stops.
type Fatal struct{ Err error }

func (f Fatal) Error() string { return f.Err.Error() }
func (f Fatal) Unwrap() error { return f.Err }

// next polls until there is a snapshot, or ctx ends.
func (p *Poller) next(ctx context.Context) (*Snapshot, error) {
	for {
		if !p.Source.Waiting() {
			if !sleep(ctx, time.Until(p.due)) {
				return nil, ctx.Err()
			}
			// Polls keep to multiples of the interval, so that snapshots with no times fall one in each tick.
			now := time.Now()
			p.due = now.Add(p.Every - time.Duration(now.UnixNano())%p.Every)
		}
		snapshot, err := p.Source.Next(ctx, &p.state.Position)
		if err == nil {
			p.failures = 0
		}
		switch {
		case snapshot != nil:
			return snapshot, nil
		case err == nil:
			p.Counts.add(Unchanged)
		default:
			if err := p.report(ctx, err); err != nil {
				return nil, err
			}
		}
	}
}

// report logs and counts a failure, and puts off the next poll if it should. It returns
// the errors that end the polling, and nil for any other.
func (p *Poller) report(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err == nil || errors.As(err, new(Fatal)) {
		return err
	}
	failure, ok := errors.AsType[*Failure](err)
	if !ok {
		failure = &Failure{Outcome: Unreadable}
	}
	event := p.Log.Warn().Str("outcome", string(failure.Outcome))
	if failure.BackOff {
		p.failures++
		p.due = p.due.Add(backOff(p.Every, p.failures) - p.Every)
		if asked := time.Now().Add(failure.RetryAfter); asked.After(p.due) {
			p.due = asked
		}
		event = event.Stringer("next_poll_in", time.Until(p.due).Round(time.Millisecond))
	}
	p.Counts.add(failure.Outcome)
	event.Msg(p.Source.Redact(err.Error()) + "; polling goes on")
	return nil
}

// backOff returns the wait after some failures in a row: a whole number of intervals.
func backOff(every time.Duration, failures int) time.Duration {
	wait := every
	for i := 1; i < failures && 2*wait <= min(maxBackOffPolls*every, maxBackOff); i++ {
		wait *= 2
	}
	return wait
}

// Lateness returns how long a tick should wait for a source that is polled. The rest of a
// tick is published within an interval or a poll, whichever is longer, and is then fetched
// within a poll.
func Lateness(every, interval time.Duration) time.Duration { return max(every, interval) + every }
