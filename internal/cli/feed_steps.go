package cli

import (
	"time"

	"github.com/tailback/tailback/internal/input/logs"
)

// stepWatch finds the step of a feed whose snapshots each have one time.
type stepWatch struct {
	last    time.Time
	step    time.Duration
	repeats int
}

// note returns the step once it has been the same five times in a row, and else 0. Five is
// a judgement: missed polls seldom leave so many equal gaps.
func (w *stepWatch) note(t logs.Timing) time.Duration {
	step := t.Last.Sub(w.last)
	switch {
	case step <= 0:
		return 0
	case step == w.step && t.Times == 1:
		w.repeats++
	default:
		w.repeats = 1
	}
	w.last, w.step = t.Last, step
	if w.repeats < 5 {
		return 0
	}
	return step
}
