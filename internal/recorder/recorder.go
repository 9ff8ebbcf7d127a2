// Package recorder takes ticks through the tracker and into a history. Replay and
// live tracking both commit through it.
package recorder

import (
	"context"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// A batch is full when it reaches either limit. Larger batches save little time,
// and cost more memory and more work after a crash.
const (
	batchTicks  = 256
	batchValues = 1 << 20 // levels or readings, whichever a tick has more of
)

// Batch is the ticks of one commit.
type Batch struct {
	store.Commit
	Took, LastTook time.Duration     // to track all of them, and the last one
	ZeroSpeeds     values.ZeroSpeeds // that were left out of them
}

// Hooks let a caller take part in one commit. Either may be nil. They run on the
// goroutine that commits, so those of different commits never overlap.
type Hooks struct {
	Before func(*store.Commit) error // may add to the commit
	After  func(Batch)               // runs once the commit is durable
}

// Recorder tracks on one goroutine and commits on another, while its caller reads
// the next ticks. Its methods must be called from one goroutine.
type Recorder struct {
	history *store.History
	running *errgroup.Group
	failed  context.Context // ends at the first failure; nothing is committed after that

	steps   chan step     // to the goroutine that tracks
	flushed chan struct{} // from it, when it has passed a batch on
	batches chan step     // to the goroutine that commits

	ticks, values int // added since the last Flush
}

// step is a tick to track or, if hooks is set, the end of a batch.
type step struct {
	start time.Time
	input Input
	hooks *Hooks
	batch Batch
}

// Resume returns a tracker that carries on from a history's last commit.
func Resume(h *store.History) (*tracker.Tracker, error) {
	t, _, err := resume(h)
	return t, err
}

// resume also returns the table that the tracker adds its half hours to.
func resume(h *store.History) (*tracker.Tracker, *tracker.TypicalTable, error) {
	state, options, err := h.TrackerState()
	if err != nil {
		return nil, nil, err
	}
	t, err := tracker.Resume(h.Network(), h.Settings(), state, options)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", h.Path(), err)
	}
	return t, options.Typical, nil
}

// Check returns an error if tracking could not carry on from a history.
func Check(h *store.History) error {
	_, err := Resume(h)
	return err
}

// Start returns a Recorder that adds to a history. The caller must Close it.
func Start(h *store.History) (*Recorder, error) {
	t, table, err := resume(h)
	if err != nil {
		return nil, err
	}
	r := &Recorder{history: h, steps: make(chan step, batchTicks), flushed: make(chan struct{}, 1), batches: make(chan step)}
	r.running, r.failed = errgroup.WithContext(context.Background())
	r.running.Go(func() error { return r.track(t, table) })
	r.running.Go(r.commit)
	return r, nil
}

// Add queues a tick that is later than the last. It keeps the input's slices.
func (r *Recorder) Add(start time.Time, input Input) error {
	r.ticks++
	r.values += max(r.history.Network().NumSegments(), input.Readings.Count())
	return r.send(r.steps, step{start: start, input: input})
}

// Pending returns the number of ticks that were added since the last Flush.
func (r *Recorder) Pending() int { return r.ticks }

// Full reports whether it is time to Flush.
func (r *Recorder) Full() bool { return r.ticks >= batchTicks || r.values >= batchValues }

// Flush ends a batch. It returns when the batch is tracked and its commit has begun.
func (r *Recorder) Flush(hooks Hooks) error {
	r.ticks, r.values = 0, 0
	if err := r.send(r.steps, step{hooks: &hooks}); err != nil {
		return err
	}
	select {
	case <-r.flushed:
	case <-r.failed.Done():
	}
	return r.Err()
}

// Err returns the error that has stopped the Recorder, or nil.
func (r *Recorder) Err() error { return context.Cause(r.failed) }

// Close waits until the flushed batches are committed. Ticks that were added since
// the last Flush are not stored.
func (r *Recorder) Close() error {
	close(r.steps)
	return r.running.Wait()
}

func (r *Recorder) send(to chan<- step, s step) error {
	select {
	case to <- s:
	case <-r.failed.Done():
	}
	return r.Err()
}

func (r *Recorder) track(t *tracker.Tracker, table *tracker.TypicalTable) (err error) {
	defer close(r.batches)
	var b Batch
	for s := range r.steps {
		if s.hooks == nil {
			began := time.Now()
			var zeros values.ZeroSpeeds
			s.input.Readings, zeros = Usable(s.input.Readings, r.history.Settings())
			b.ZeroSpeeds.Add(zeros)
			rows := table.Added()
			tick, set, err := r.step(t, s.start, s.input)
			if err != nil {
				return err
			}
			b.Ticks, b.Values, b.LastTook = append(b.Ticks, tick), append(b.Values, set), time.Since(began)
			b.Delays = append(b.Delays, r.delays(t, tick, set))
			if table.Added() > rows {
				b.Typical = append(b.Typical, table.Newest())
			}
			b.Took += b.LastTook
			continue
		}
		if len(b.Ticks) > 0 {
			if b.State, err = t.State(); err != nil {
				return err
			}
		}
		s.batch, b = b, Batch{}
		if err := r.send(r.batches, s); err != nil {
			return err
		}
		r.flushed <- struct{}{}
	}
	return nil
}

func (r *Recorder) commit() error {
	for s := range r.batches {
		if s.hooks.Before != nil {
			if err := s.hooks.Before(&s.batch.Commit); err != nil {
				return err
			}
		}
		if err := r.history.Commit(s.batch.Commit); err != nil {
			return err
		}
		if s.hooks.After != nil {
			s.hooks.After(s.batch)
		}
		if err := r.history.Compact(); err != nil {
			return err
		}
	}
	return nil
}
