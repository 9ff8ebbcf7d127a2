package replay

import (
	"context"
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

// Outgoing is one measure of a log, as it is sent.
type Outgoing struct {
	Measure road.Measure // "" sends it as the measure that is being tracked
	Report  logs.Report
	Each    func(visit func(t time.Time, ids []string, values []float64) error) (road.Repeats, error)
}

// SendHooks tell the caller how Send is getting on.
type SendHooks struct {
	Progress func(readings int)
	LongWait func(wait time.Duration, next time.Time) // before a wait of over an hour
}

// Send sends the measures of a log, together in order of time. It returns the number of
// readings sent and the repeats left out, both of the first measure.
func Send(ctx context.Context, measures []Outgoing, feed *stream.Feed, pace Pace, hooks SendHooks) (sent int, repeats road.Repeats, err error) {
	type part struct {
		ids    []string
		values []float64
	}
	walks := make([]logs.Walk[part], len(measures))
	for i, m := range measures {
		walks[i] = func(visit func(time.Time, part) error) error {
			left, err := m.Each(func(t time.Time, ids []string, values []float64) error { return visit(t, part{ids, values}) })
			if i == 0 {
				repeats = left
			}
			return err
		}
	}
	err = logs.Interleave(walks, func(t time.Time, parts []part) error {
		if wait := pace.Until(t); wait > time.Hour {
			hooks.LongWait(wait, t)
		}
		if err := pace.Wait(ctx, t); err != nil {
			return err
		}
		for i, p := range parts {
			if len(p.ids) == 0 {
				continue
			}
			if err := feed.SendMeasure(ctx, t, string(measures[i].Measure), p.ids, p.values); err != nil {
				return err
			}
		}
		sent += len(parts[0].ids)
		hooks.Progress(len(parts[0].ids))
		return nil
	})
	return sent, repeats, err
}
