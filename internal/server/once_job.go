package server

import (
	"context"
	"sync/atomic"
	"time"
)

// onceJob is slow work that runs once, when a request first needs it, and goes on
// after that request has ended. It must not use the history, which may be closed meanwhile.
type onceJob[T any] struct {
	started    atomic.Bool
	errNotDone error // returned to a request that stops waiting for it

	done   chan struct{} // closed once result and err are set
	result T
	err    error
}

func newOnceJob[T any](errNotDone error) *onceJob[T] {
	return &onceJob[T]{done: make(chan struct{}), errNotDone: errNotDone}
}

// await starts the work unless it has been started, and waits for it for up to
// lim.wait. The work holds a slot of lim until it is done.
func (j *onceJob[T]) await(ctx context.Context, lim *limiter, work func() (T, error)) (result T, err error) {
	if !j.started.Load() {
		if err := lim.acquire(ctx); err != nil {
			return result, err
		}
		if j.started.Swap(true) {
			lim.release()
		} else {
			go func() {
				defer close(j.done)
				defer lim.release()
				j.result, j.err = work()
			}()
		}
	}
	select {
	case <-j.done:
		return j.result, j.err
	case <-ctx.Done():
		return result, ctx.Err()
	case <-time.After(lim.wait):
		return result, j.errNotDone
	}
}
