package query

import (
	"cmp"
	"fmt"

	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// Division is the parameters that choose how a tick is divided into partitions. A field that is
// zero means as tracked.
type Division struct {
	K       int
	shape   *tracker.Shape
	minSize float64
}

// Parameters declares k, shape and min-size.
func (d *Division) Parameters() param.List {
	return param.List{
		KParameter(&d.K),
		param.Text("shape", "the `shape` of the partitions: free or compact (default: as tracked)", func(text string) error {
			shape, err := tracker.ParseShape(text)
			d.shape = &shape
			return err
		}),
		param.Text("min-size", "the least `share` of the measured segments in a compact partition, such as 0.05 or 5% (default: as tracked, or 2%)", func(text string) (err error) {
			d.minSize, err = param.ParseShare(text)
			return err
		}),
	}
}

// choice is what decides a tick's partitions, with no default left open.
type choice struct {
	k       int
	shape   tracker.Shape
	minSize float64 // 0 for the free shape, unless one was asked for
}

func (d *Division) choose(s tracker.Settings) choice {
	c := choice{cmp.Or(d.K, s.K), *cmp.Or(d.shape, &s.Shape), d.minSize}
	if c.shape == tracker.Compact {
		if s.MinSize*float64(c.k) > 1 {
			s.MinSize = 0 // so many partitions cannot have the tracked size
		}
		c.minSize = cmp.Or(d.minSize, s.MinSize, layers.DefaultMinSize(c.k))
	}
	return c
}

// Tracked reports whether the partitions that were asked for are those that are stored.
func (d *Division) Tracked(h *store.History) bool {
	return d.choose(h.Settings()) == new(Division).choose(h.Settings())
}

// keepsBlocks reports whether the stored blocks will do. Compact partitions need blocks of their own.
func (d *Division) keepsBlocks(h *store.History) bool {
	return d.Tracked(h) || h.Settings().Shape == tracker.Free && d.choose(h.Settings()).shape == tracker.Free
}

// note returns the warning for ticks that are divided afresh, or "".
func (d *Division) note(h *store.History) string {
	if d.keepsBlocks(h) {
		return ""
	}
	return "These " + d.choose(h.Settings()).shape.String() + " partitions and their blocks are not the tracked ones. " +
		"They were worked out for each tick by itself, so their ids mean nothing at other ticks."
}

// Apply returns the tick with the partitions that were asked for, and with the blocks that they are made of.
func (d *Division) Apply(h *store.History, tick tracker.Tick) (_ tracker.Tick, err error) {
	s, roads := h.Settings(), h.RoadsAt(tick.Time)
	c := d.choose(s)
	switch {
	case d.Tracked(h):
		return tick, nil
	case c.shape == tracker.Free && c.minSize > 0:
		return tick, param.Errorf("min-size", "is only for the shape compact")
	case c.minSize*float64(c.k) > 1:
		return tick, param.Errorf("min-size", "%d partitions cannot each hold %v of the segments; give a share of at most 1/k", c.k, c.minSize)
	case d.keepsBlocks(h):
		tick.Assignment, err = logical.NewGraph(roads.Graph(), tick.Levels, tick.Blocks).Partition(c.k)
	case d.K > len(tick.Levels):
		err = fmt.Errorf("%s cannot make %d partitions", counted(len(tick.Levels), "segment"), c.k)
	default:
		if s.Blocks < c.k {
			s.Blocks = 0 // the tracked budget is too small
		}
		options := layers.NewOptions(roads.Graph(), c.k, s.Blocks, s.CycleLength, s.Stability)
		if c.shape == tracker.Compact {
			options = options.Compact(roads.Network(), roads.Graph(), c.minSize)
		}
		tick.Blocks, tick.Assignment = layers.Divide(roads.Graph(), tick.Levels, options)
	}
	if err != nil {
		return tick, param.Errorf("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return tick, nil
}
