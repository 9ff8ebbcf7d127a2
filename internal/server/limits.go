package server

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"
)

// limits keep clients from taking the memory and processors that tracking needs.
type limits struct {
	stall   time.Duration // for a client to take the next piece of an answer
	working *gate         // queries being worked out
	answers *gate         // queries and frames, from arrival until they are sent
	posts   *gate
	streams *gate
	backups *gate
	cutting *gate // networks being cut into cells or prepared for routing, each on every core
}

func usualLimits() limits {
	const queue = 20 * time.Second
	return limits{
		stall:   30 * time.Second,
		working: newGate("queries being worked out", 4, queue),
		answers: newGate("answers under way", 32, queue),
		posts:   newGate("posts under way", 8, queue),
		streams: newGate("event streams", 256, 0),
		backups: newGate("backups under way", 1, 0),
		cutting: newGate("networks being cut into cells or prepared for routing", 1, queue),
	}
}

// gate lets only so many requests through at once.
type gate struct {
	what   string
	places chan struct{}
	wait   time.Duration
}

func newGate(what string, places int, wait time.Duration) *gate {
	return &gate{what, make(chan struct{}, places), wait}
}

// enter takes a place, which the caller must leave.
func (g *gate) enter(ctx context.Context) error {
	select {
	case g.places <- struct{}{}:
		return nil
	default:
	}
	select {
	case g.places <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(g.wait):
		return statusError{http.StatusTooManyRequests, fmt.Errorf("the server is at its limit of %s, which is %d; try again", g.what, cap(g.places))}
	}
}

func (g *gate) leave() { <-g.places }

// around makes a handler hold a place for as long as it runs.
func (g *gate) around(handle networkHandler) networkHandler {
	return func(w http.ResponseWriter, r *http.Request, n *hosted) error {
		if err := g.enter(r.Context()); err != nil {
			return err
		}
		defer g.leave()
		return handle(w, r, n)
	}
}

// during holds a place while it does some work.
func (g *gate) during(ctx context.Context, work func() error) error {
	if err := g.enter(ctx); err != nil {
		return err
	}
	defer g.leave()
	return work()
}

// piece is how much a client must take within each stall limit.
const piece = 64 << 10

// paced writes an answer of any length for as long as the client keeps taking
// it. When its context ends, a write that is blocked fails at once.
type paced struct {
	http.ResponseWriter
	stall time.Duration
	stop  func() bool

	mu   sync.Mutex
	over bool // the deadline is not to be moved again
}

func pace(ctx context.Context, w http.ResponseWriter, stall time.Duration) *paced {
	p := &paced{ResponseWriter: w, stall: stall}
	p.stop = context.AfterFunc(ctx, func() { p.allow(0, true) })
	return p
}

func (p *paced) allow(d time.Duration, last bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.over {
		p.over = last
		_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(d)) // a writer without deadlines does not block
	}
}

func (p *paced) Write(b []byte) (written int, err error) {
	for part := range slices.Chunk(b, piece) {
		p.allow(p.stall, false)
		n, err := p.ResponseWriter.Write(part)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

// finish leaves time for what is still buffered, or for an error.
func (p *paced) finish() {
	p.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.over = true
	_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(p.stall))
}

// Unwrap is for http.ResponseController.
func (p *paced) Unwrap() http.ResponseWriter { return p.ResponseWriter }
