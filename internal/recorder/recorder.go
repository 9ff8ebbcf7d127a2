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

// A batch is full when it has the ticks of a chunk, which the history then stores at less cost,
// or reaches one of these limits. Larger batches save little time, and cost more memory and
// more work after a crash.
const batchLevels, batchReadings = 1 << 20, 1 << 22

// waitingReadings bounds the ticks that wait to be tracked, at 24 bytes a reading.
const waitingReadings = 1 << 17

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

// Recorder is a pipeline of three goroutines, which work while its caller reads the next
// ticks. The first finds all that needs only the readings, the second the blocks and
// partitions, and the third commits. Its methods must be called from one goroutine.
type Recorder struct {
	history *store.History
	running *errgroup.Group
	failed  context.Context // ends at the first failure; nothing is committed after that

	inputs   chan step // to the goroutine that measures
	measured chan step // to the one that partitions
	batches  chan step // to the one that commits
	// turn is held by the last batch that was flushed, until its commit begins.
	turn chan struct{}

	ticks, readings int // added since the last Flush
	chunkTicks      int
	chunkRoom       int // the ticks that the chunk still lacked at the last Flush
}

// step is a tick to track or, if hooks is set, the end of a batch.
type step struct {
	start      time.Time
	input      Input
	finishTick func() (tracker.Tick, error)

	hooks       *Hooks
	batch       *Batch
	finishState func() ([]byte, error) // nil if the batch has no ticks
}

// Resume returns a tracker that carries on from a history's last commit.
func Resume(h *store.History) (*tracker.Tracker, error) {
	state, options, err := h.TrackerState()
	if err != nil {
		return nil, err
	}
	return resume(h, state, options)
}

func resume(h *store.History, state []byte, options tracker.ResumeOptions) (*tracker.Tracker, error) {
	t, err := tracker.Resume(h.Network(), h.Settings(), state, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", h.Path(), err)
	}
	return t, nil
}

// Check returns an error if tracking could not carry on from a history.
func Check(h *store.History) error {
	_, err := Resume(h)
	return err
}

// Start returns a Recorder that adds to a history. The caller must Close it.
func Start(h *store.History) (*Recorder, error) {
	state, options, err := h.TrackerState()
	if err != nil {
		return nil, err
	}
	index := options.Index
	options.Index = nil // the goroutine that commits has more time for it
	t, err := resume(h, state, options)
	if err != nil {
		return nil, err
	}
	r := &Recorder{history: h, batches: make(chan step), turn: make(chan struct{}, 1)}
	if r.chunkTicks, r.chunkRoom, err = h.ChunkRoom(); err != nil {
		return nil, err
	}
	r.inputs = make(chan step, min(r.chunkTicks, 1+waitingReadings/h.Network().NumSegments()))
	r.measured = make(chan step, r.chunkTicks)
	r.running, r.failed = errgroup.WithContext(context.Background())
	r.running.Go(func() error { return r.measure(t, options.Typical) })
	r.running.Go(r.partition)
	r.running.Go(func() error { return r.commit(index) })
	return r, nil
}

// Add queues a tick that is later than the last. It keeps the input's slices.
func (r *Recorder) Add(start time.Time, input Input) error {
	defer giveWay()
	r.ticks++
	r.readings += input.Readings.Count()
	return r.send(r.inputs, step{start: start, input: input})
}

// Pending returns the number of ticks that were added since the last Flush.
func (r *Recorder) Pending() int { return r.ticks }

// Full reports whether it is time to Flush.
func (r *Recorder) Full() bool {
	return r.ticks >= r.chunkRoom || r.readings >= batchReadings || r.ticks*r.history.Network().NumSegments() >= batchLevels
}

// Flush ends a batch. It returns when the commit of the batch before it has begun.
func (r *Recorder) Flush(hooks Hooks) error {
	r.chunkRoom = r.chunkTicks - (r.chunkTicks-r.chunkRoom+r.ticks)%r.chunkTicks
	r.ticks, r.readings = 0, 0
	select {
	case r.turn <- struct{}{}:
	case <-r.failed.Done():
	}
	return r.send(r.inputs, step{hooks: &hooks})
}

// Err returns the error that has stopped the Recorder, or nil.
func (r *Recorder) Err() error { return context.Cause(r.failed) }

// Close waits until the flushed batches are committed. Ticks that were added since
// the last Flush are not stored.
func (r *Recorder) Close() error {
	close(r.inputs)
	return r.running.Wait()
}

func (r *Recorder) send(to chan<- step, s step) error {
	select {
	case to <- s:
	case <-r.failed.Done():
	}
	return r.Err()
}
