// Package tracker takes one tick's readings through the physical layer, the Bin
// index and the logical layer. It does no I/O and reads no clock: the same
// readings give the same ticks, with or without a restart in between.
package tracker

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

// Tick is all that is known of one timestamp. Nobody may write to its slices.
type Tick struct {
	Time       time.Time
	Levels     road.Levels
	Blocks     []road.Block // by segment
	Delta      bin.Delta    // how Blocks differs from the tick before
	Assignment logical.Assignment
	Repeats    road.Repeats // among its readings; not stored
}

// Tracker follows one network. It is not safe for concurrent use.
type Tracker struct {
	gauge    *road.Gauge
	physical *physical.Layer
	index    *bin.Index
	logical  *logical.Layer
	means    []float64
}

// New returns a tracker that carries on from a saved state, or starts a history
// if state is nil. g is the road graph of net, and index holds the ticks so far.
func New(net *road.Network, g *road.Graph, s Settings, index *bin.Index, state []byte) (*Tracker, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	partitions := logical.New(g, s.K)
	t := &Tracker{
		gauge: road.NewGauge(net, road.GaugeOptions{
			Measure:     s.Measure,
			StaleAfter:  time.Duration(s.StaleAfter) * s.Interval,
			CountPeriod: cmp.Or(s.CountPeriod, s.Interval),
		}),
		physical: physical.New(g, physical.Options{
			Blocks:      cmp.Or(s.Blocks, max(physical.DefaultBlocks(g.Len()), 2*s.K)),
			CycleLength: s.CycleLength,
			Stability:   s.Stability,
			Region:      func(b road.Block) uint32 { return uint32(partitions.Of(b)) },
		}),
		index:   index,
		logical: partitions,
		means:   make([]float64, g.Len()),
	}
	if state != nil {
		if err := t.restore(state); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Step tracks the tick that starts at a time later than the last. The readings
// must have passed Measure.Check, and may be reordered. After an error the
// tracker must not be used again.
func (t *Tracker) Step(at time.Time, readings []road.Reading) (Tick, error) {
	tick := Tick{Time: at, Repeats: road.Average(readings, t.means)}
	tick.Levels = t.gauge.Step(at, t.means)
	tick.Blocks = t.physical.Step(tick.Levels)
	var err error
	if tick.Delta, err = t.index.Append(at, tick.Blocks); err != nil {
		return Tick{}, fmt.Errorf("tracking %s: %w", at.Format(time.RFC3339), err)
	}
	tick.Assignment = t.logical.Step(tick.Levels, tick.Blocks)
	return tick, nil
}
