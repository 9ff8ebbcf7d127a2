package query

import (
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// Division is the parameters that choose how a tick is divided into partitions. A field that is
// zero means as tracked.
type Division struct {
	K int
}

// Parameters declares k.
func (d *Division) Parameters() param.List { return param.List{KParameter(&d.K)} }

func (d *Division) tracked(h *store.History) bool { return d.K == 0 || d.K == h.Settings().K }

func (d *Division) note(*store.History) string { return "" }

// Apply returns the tick with the partitions that were asked for.
func (d *Division) Apply(h *store.History, tick tracker.Tick) (_ tracker.Tick, err error) {
	if d.tracked(h) {
		return tick, nil
	}
	tick.Assignment, err = logical.NewGraph(h.RoadsAt(tick.Time).Graph(), tick.Levels, tick.Blocks).Partition(d.K)
	if err != nil {
		return tick, param.Errorf("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return tick, nil
}
