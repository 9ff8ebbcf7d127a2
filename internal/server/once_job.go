package server

import (
	"context"
	"sync/atomic"
	"time"
)

// onceJob is slow work that runs once, when a request first needs it, and goes on
// after that request has ended. It must not use the history, which may be closed meanwhile.
type onceJob struct {
	started    atomic.Bool
	done       chan struct{}
	errNotDone error // returned to a request that stops waiting for it
}

func newOnceJob(errNotDone error) *onceJob {
	return &onceJob{done: make(chan struct{}), errNotDone: errNotDone}
}

// await starts the work unless it has been started, and waits for it for up to
// lim.wait. The work holds a slot of lim until it is done.
func (j *onceJob) await(ctx context.Context, lim *limiter, work func()) error {
	if !j.started.Load() {
		if err := lim.acquire(ctx); err != nil {
			return err
		}
		if j.started.Swap(true) {
			lim.release()
		} else {
			go func() {
				defer close(j.done)
				defer lim.release()
				work()
			}()
		}
	}
	select {
	case <-j.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(lim.wait):
		return j.errNotDone
	}
}
