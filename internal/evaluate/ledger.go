package evaluate

import (
	"time"

	"github.com/tailback/tailback/bin"
)

// ledger is a Bin index that is only counted, never read, so it need not keep its past.
type ledger struct {
	*bin.Index
	void *void
}

func newLedger(segments int) (ledger, error) {
	v := &void{}
	index, err := bin.New(segments, v)
	return ledger{index, v}, err
}

// forget lets the index drop its sealed epochs up to a tick.
func (l ledger) forget(t time.Time) { *l.void = void{t, true} }

// gain is the paper's measure of the space that Bin saves; NaN before any tick.
func (l ledger) gain() float64 {
	stored, plain := l.Items()
	return float64(plain-stored) / float64(plain)
}

// void is an archive that keeps nothing.
type void struct {
	last time.Time
	used bool
}

func (v *void) Last() (time.Time, bool)                    { return v.last, v.used }
func (*void) Replay(time.Time, func(bin.Delta) bool) error { return nil }
