package bin

import (
	"fmt"
	"time"

	"github.com/tailback/tailback/road"
)

// Delta is what one tick changed.
type Delta struct {
	Time time.Time

	// Full marks the first tick of an epoch. Blocks then holds the block of
	// every segment, and Segments is empty.
	Full bool

	Segments []road.Segment // those that changed block, in rising order
	Blocks   []road.Block   // the new block of each
}

// Apply turns the blocks of the tick before d into those of d's tick. If d does
// not fit a network of len(blocks) segments, it fails and changes nothing.
func (d Delta) Apply(blocks []road.Block) error {
	if err := d.check(len(blocks)); err != nil {
		return err
	}
	if d.Full {
		copy(blocks, d.Blocks)
	}
	for i, s := range d.Segments {
		blocks[s] = d.Blocks[i]
	}
	return nil
}

func (d Delta) check(segments int) error {
	want := len(d.Segments)
	if d.Full {
		want = segments
	}
	fits := len(d.Blocks) == want && (!d.Full || len(d.Segments) == 0)
	previous := road.Segment(-1)
	for _, s := range d.Segments {
		fits = fits && previous < s
		previous = s
	}
	if !fits || int(previous) >= segments {
		return fmt.Errorf("bin: the delta of %s does not fit a network of %d segments", stampOf(d.Time), segments)
	}
	return nil
}

// Archive keeps, in order, the Deltas that an Index has returned. It may lag
// behind the Index, and must be safe for concurrent use.
type Archive interface {
	// Last returns the time of the latest Delta; ok is false if there is none.
	Last() (t time.Time, ok bool)

	// Replay finds the latest Full Delta at or before t, and calls visit with
	// it and with each Delta after it, until visit returns false or there are
	// no more. It calls nothing if there is no such Delta. It may reuse a
	// Delta's slices once visit has returned.
	Replay(t time.Time, visit func(Delta) bool) error
}

func stampOf(t time.Time) string { return t.Format(time.RFC3339Nano) }
