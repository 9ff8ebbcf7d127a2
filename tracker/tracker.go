// Package tracker takes one tick's readings through the physical layer, the Bin
// index and the logical layer. It does no I/O and reads no clock: the same
// readings give the same ticks, with or without a restart in between.
package tracker

import (
	"cmp"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/health"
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
	Jams       logical.JamTick
	Faults     []health.Fault // the detectors that are failed at this tick
	Detectors  []health.Event // those that failed or recovered in it
	Repeats    road.Repeats   // among its readings
}

// Tracker follows one network. It is not safe for concurrent use.
type Tracker struct {
	health   *health.Monitor
	gauge    *road.Gauge
	physical *physical.Layer
	index    *bin.Index
	logical  *logical.Layer
	jams     *logical.Jams
	means    []float64
	fresh    road.Levels
}

// A silent jam is given up after the longer of these.
const (
	jamPatience      = 2 * time.Hour
	jamPatienceTicks = 30
)

// New returns a tracker that carries on from a saved state, or starts a history
// if state is nil. g is the road graph of net, and index holds the ticks so far.
func New(net *road.Network, g *road.Graph, s Settings, index *bin.Index, state []byte) (*Tracker, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	partitions := logical.New(g, s.K)
	stale, period := time.Duration(s.StaleAfter)*s.Interval, cmp.Or(s.CountPeriod, s.Interval)
	t := &Tracker{
		health: health.New(g, health.Options{
			Measure: s.Measure, Threshold: s.Threshold, Interval: s.Interval,
			StaleAfter: stale, CountPeriod: period, Trust: s.TrustDetectors,
		}),
		gauge: road.NewGauge(net, road.GaugeOptions{Measure: s.Measure, StaleAfter: stale, CountPeriod: period}),
		physical: physical.New(g, physical.Options{
			Blocks:      cmp.Or(s.Blocks, max(physical.DefaultBlocks(g.Len()), 2*s.K)),
			CycleLength: s.CycleLength,
			Stability:   s.Stability,
			Region:      func(b road.Block) uint32 { return uint32(partitions.Of(b)) },
		}),
		index:   index,
		logical: partitions,
		jams: logical.NewJams(net, g, logical.JamOptions{
			Threshold: s.Threshold,
			Patience:  max(jamPatience, jamPatienceTicks*s.Interval, stale),
		}),
		fresh: make(road.Levels, g.Len()),
		means: make([]float64, g.Len()),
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
	tick.Faults, tick.Detectors = t.health.Step(at, t.means, t.gauge.Levels())
	tick.Levels = t.gauge.Step(at, t.means)

	// Jams need only the levels, and the index only the blocks, so both go to another core.
	var aside sync.WaitGroup
	var err error
	aside.Go(func() { tick.Jams = t.followJams(at, tick.Levels, tick.Detectors) })
	tick.Blocks = t.physical.Step(tick.Levels)
	aside.Go(func() { tick.Delta, err = t.index.Append(at, tick.Blocks) })
	tick.Assignment = t.logical.Step(tick.Levels, tick.Blocks)
	if aside.Wait(); err != nil {
		return Tick{}, fmt.Errorf("tracking %s: %w", at.Format(time.RFC3339), err)
	}
	return tick, nil
}

func (t *Tracker) followJams(at time.Time, levels road.Levels, detectors []health.Event) logical.JamTick {
	for _, e := range detectors {
		if e.To == health.Stuck {
			t.jams.Forget(e.Segment)
		}
	}
	for s, level := range levels {
		if math.IsNaN(t.means[s]) {
			level = road.Unknown
		}
		t.fresh[s] = level
	}
	return t.jams.Step(at, t.fresh)
}
