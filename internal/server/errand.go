package server

import (
	"context"
	"sync/atomic"
	"time"
)

// errand is long work that is done once, when first asked for, and outlives the
// request that asked. It must not touch the history, which may close meanwhile.
type errand struct {
	started atomic.Bool
	done    chan struct{}
	late    error // for a request that has waited long enough
}

func newErrand(late error) *errand { return &errand{done: make(chan struct{}), late: late} }

// await starts the work unless another has, and waits for it as long as the gate
// would keep a request waiting. The work holds its place until it is done.
func (e *errand) await(ctx context.Context, g *gate, work func()) error {
	if !e.started.Load() {
		if err := g.enter(ctx); err != nil {
			return err
		}
		if e.started.Swap(true) {
			g.leave()
		} else {
			go func() {
				defer close(e.done)
				defer g.leave()
				work()
			}()
		}
	}
	select {
	case <-e.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(g.wait):
		return e.late
	}
}
