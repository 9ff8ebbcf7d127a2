package server

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// limits keep clients from taking the memory and processors that tracking needs.
type limits struct {
	stall     time.Duration // how long a client may take to read each chunk of an answer
	computing *limiter      // queries being computed
	forecasts *limiter      // forecasts being computed; apart, because each may wait many seconds for a model
	answers   *limiter      // queries and frames, from arrival until they are sent
	posts     *limiter
	streams   *limiter
	backups   *limiter
	heavyJobs *limiter // networks being cut into cells or prepared for routing, each on every core
}

// defaultLimits are round numbers that were set by judgement, not by load tests.
// docs/reference/http.md lists them.
func defaultLimits() limits {
	const wait = 20 * time.Second
	return limits{
		stall:     30 * time.Second,
		computing: newLimiter("queries being worked out", 4, wait),
		forecasts: newLimiter("forecasts being worked out", 4, wait),
		answers:   newLimiter("answers under way", 32, wait),
		posts:     newLimiter("posts under way", 8, wait),
		streams:   newLimiter("event streams", 256, 0),
		backups:   newLimiter("backups under way", 1, 0),
		heavyJobs: newLimiter("networks being cut into cells or prepared for routing", 1, wait),
	}
}

// computingFor returns the limiter for working out an answer.
func (l *limits) computingFor(forecast bool) *limiter {
	if forecast {
		return l.forecasts
	}
	return l.computing
}

// limiter bounds how many requests do something at once. A request waits for a free
// slot for up to wait, and then gets status 429.
type limiter struct {
	what  string
	slots chan struct{}
	wait  time.Duration
}

func newLimiter(what string, slots int, wait time.Duration) *limiter {
	return &limiter{what, make(chan struct{}, slots), wait}
}

// acquire takes a slot, which the caller must release.
func (lim *limiter) acquire(ctx context.Context) error {
	select {
	case lim.slots <- struct{}{}:
		return nil
	default:
	}
	select {
	case lim.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(lim.wait):
		return statusError{http.StatusTooManyRequests, fmt.Errorf("the server is at its limit of %s, which is %d; try again", lim.what, cap(lim.slots))}
	}
}

func (lim *limiter) release() { <-lim.slots }

// around makes a handler hold a slot for as long as it runs.
func (lim *limiter) around(handle networkHandler) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		return lim.during(r.Context(), func() error { return handle(w, r, n) })
	}
}

// during holds a slot while it does some work.
func (lim *limiter) during(ctx context.Context, work func() error) error {
	if err := lim.acquire(ctx); err != nil {
		return err
	}
	defer lim.release()
	return work()
}

// writeChunk is how many bytes a client must read within each limits.stall.
const writeChunk = 64 << 10

// deadlineWriter is a ResponseWriter that moves the write deadline on before each chunk.
// So an answer of any length is sent, as long as the client keeps reading. When its
// context ends, a blocked write fails at once.
type deadlineWriter struct {
	http.ResponseWriter
	stall time.Duration
	stop  func() bool

	mu    sync.Mutex
	final bool // the deadline is not to be moved again
}

func newDeadlineWriter(ctx context.Context, w http.ResponseWriter, stall time.Duration) *deadlineWriter {
	p := &deadlineWriter{ResponseWriter: w, stall: stall}
	p.stop = context.AfterFunc(ctx, func() { p.setDeadline(0, true) })
	return p
}

// setDeadline sets the write deadline to d from now. If last, later calls do nothing.
func (p *deadlineWriter) setDeadline(d time.Duration, last bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.final {
		p.final = last
		_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(d)) // fails only for a writer that cannot block
	}
}

func (p *deadlineWriter) Write(b []byte) (written int, err error) {
	for part := range slices.Chunk(b, writeChunk) {
		p.setDeadline(p.stall, false)
		n, err := p.ResponseWriter.Write(part)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// finish sets a last deadline, for sending what is still buffered or an error.
func (p *deadlineWriter) finish() {
	p.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.final = true
	_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(p.stall))
}

// Unwrap is for http.ResponseController.
func (p *deadlineWriter) Unwrap() http.ResponseWriter { return p.ResponseWriter }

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
