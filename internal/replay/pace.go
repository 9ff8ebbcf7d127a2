package replay

import (
	"context"
	"time"
)

// Pace holds a replay to a multiple of the speed at which the log was written.
type Pace struct {
	Speed float64 // 0 means no waiting

	first, began time.Time // by the log's clock, and by ours
}

// Until returns how long it is until the readings of time t are due. The first
// that it is asked about are due at once.
func (p *Pace) Until(t time.Time) time.Duration {
	if p.Speed == 0 {
		return 0
	}
	if p.began.IsZero() {
		p.first, p.began = t, time.Now()
	}
	const century = 100 * 365 * 24 * time.Hour // keeps the quotient within a Duration
	return time.Duration(min(float64(t.Sub(p.first))/p.Speed, float64(century))) - time.Since(p.began)
}

// Wait returns when the readings of time t are due, or when ctx ends.
func (p *Pace) Wait(ctx context.Context, t time.Time) error {
	if wait := p.Until(t); wait > 0 {
		select {
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}
