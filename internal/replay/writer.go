package replay

import (
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/tracker"
)

// A batch is committed when it reaches either bound. They limit its memory and
// the work that a crash can lose, while keeping commits few.
const (
	batchTicks = 256
	batchCells = 1 << 20 // levels or readings, whichever a tick has more of
)

// writer commits ticks in batches. One batch is stored while the next is tracked.
type writer struct {
	history *store.History
	state   func() ([]byte, error) // of the tracker, after the last tick added

	batch []tracker.Tick
	cells int

	done    chan error // nil unless a commit is under way
	storing int        // the ticks in that commit
	stored  int
}

func (w *writer) add(tick tracker.Tick, readings int) error {
	w.batch = append(w.batch, tick)
	w.cells += max(len(tick.Levels), readings)
	if len(w.batch) < batchTicks && w.cells < batchCells {
		return nil
	}
	return w.flush()
}

// flush starts to commit the batch, once the one before it is stored.
func (w *writer) flush() error {
	if len(w.batch) == 0 {
		return nil
	}
	state, err := w.state()
	if err != nil {
		return err
	}
	if err := w.wait(); err != nil {
		return err
	}
	commit, done := store.Commit{Ticks: w.batch, State: state}, make(chan error, 1)
	w.done, w.storing, w.batch, w.cells = done, len(w.batch), nil, 0
	go func() { done <- w.history.Commit(commit) }()
	return nil
}

// wait returns the outcome of the commit under way, if there is one.
func (w *writer) wait() error {
	if w.done == nil {
		return nil
	}
	err := <-w.done
	w.done = nil
	if err == nil {
		w.stored += w.storing
	}
	return err
}
