package evaluate

import (
	"time"

	"github.com/tailback/tailback/bin"
)

// gainCounter measures the space that a Bin index saves. Its index is counted but
// never read, so it poses as the index's archive, and keeps nothing.
type gainCounter struct {
	index *bin.Index
	last  time.Time // the index may drop its ticks up to this one; zero at first
}

func newGainCounter(segments int) *gainCounter {
	c := &gainCounter{}
	c.index, _ = bin.New(segments, c) // only a negative number of segments is an error
	return c
}

// gain is the paper's measure of the space that Bin saves; NaN before any tick.
func (c *gainCounter) gain() float64 {
	stored, plain := c.index.Items()
	return float64(plain-stored) / float64(plain)
}

func (c *gainCounter) Last() (time.Time, bool)                    { return c.last, !c.last.IsZero() }
func (*gainCounter) Replay(time.Time, func(bin.Delta) bool) error { return nil }
