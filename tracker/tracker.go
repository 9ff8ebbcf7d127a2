// Package tracker follows congestion on a road network. Give it the readings of
// one tick after another, and it returns each tick's levels, blocks, partitions,
// jams, queues, incidents and failed detectors, exactly as the tailback command finds them.
//
// Start here to embed Tailback: this package connects the packages physical,
// logical and bin, which few programs need to call themselves.
//
// It does no I/O and reads no clock: the same readings give the same ticks, with
// or without a restart in between.
package tracker

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Tracker follows one network. It is not safe for concurrent use.
type Tracker struct {
	net      *road.Network
	settings Settings

	health    *health.Monitor
	gauge     *road.Gauge
	layers    layers.Pair
	index     *bin.Index // may be nil
	jams      *logical.Jams
	queues    *queues.Follower
	typical   *typical.Learner
	incidents *incidents.Follower

	// Working memory, by segment.
	means []float64   // of this tick's usable readings; NaN if there are none
	fresh road.Levels // without the levels held over from earlier ticks

	standing []road.Segment // see ConfirmStandstill; in rising order
}

// A segment whose detector is silent leaves its jam after the longer of these.
// They are a judgement, not a measurement: shorter, and an outage of the feed cuts
// one jam into two; longer, and a dead detector keeps a jam alive for longer.
const (
	jamPatience      = 2 * time.Hour
	jamPatienceTicks = 30
)

// New returns a tracker that has seen no tick. It keeps no past ticks. Its memory grows by
// 48 bytes a segment each day while it learns what is typical, and after four weeks no more.
func New(net *road.Network, s Settings) (*Tracker, error) {
	return Resume(net, s, nil, ResumeOptions{})
}

// ResumeOptions are what a tracker can share with its caller. Each may be left out.
type ResumeOptions struct {
	// Graph is road.NewGraph of the network, if the caller has already made it.
	Graph *road.Graph
	// Index is given the blocks of every tick, and must end at the same tick as the
	// state. It grows without limit unless it has a bin.Archive.
	Index *bin.Index
	// Typical holds the readings of the last four weeks, up to the tick of the state. The
	// tracker adds to it, and State leaves it out, so that a caller can store only what is new.
	Typical *TypicalTable
}

// Resume returns a tracker that carries on from what State returned, for the same
// network and settings. With an empty state it has seen no tick.
func Resume(net *road.Network, s Settings, state []byte, o ResumeOptions) (*Tracker, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if net == nil || net.NumSegments() == 0 {
		return nil, errors.New("the network has no segments")
	}
	g := o.Graph
	if g == nil {
		g = road.NewGraph(net)
	}
	if g.Len() != net.NumSegments() {
		return nil, fmt.Errorf("the road graph has %d segments, but the network has %d", g.Len(), net.NumSegments())
	}
	stale, period := time.Duration(s.StaleAfter)*s.Interval, cmp.Or(s.CountPeriod, s.Interval)
	usual := s.typicalOptions()
	t := &Tracker{
		net: net, settings: s,
		health: health.New(g, health.Options{
			Measure: s.Measure, Threshold: s.Threshold, Interval: s.Interval,
			StaleAfter: stale, CountPeriod: period, Trust: s.TrustDetectors,
		}),
		gauge:  road.NewGauge(net, road.GaugeOptions{Measure: s.Measure, StaleAfter: stale, CountPeriod: period}),
		layers: layers.New(g, s.layerOptions(net, g)),
		index:  o.Index,
		jams: logical.NewJams(net, g, logical.JamOptions{
			Threshold: s.Threshold,
			Patience:  max(jamPatience, jamPatienceTicks*s.Interval, stale),
		}),
		queues:    queues.New(net, g, s.Threshold),
		typical:   typical.NewLearner(usual, g.Len(), o.Typical),
		incidents: incidents.New(net, g, usual),
		fresh:     make(road.Levels, g.Len()),
		means:     make([]float64, g.Len()),
	}
	if s.Measure == road.Speed || s.Measure == road.TravelTime {
		t.queues.FreeSpeed = t.gauge.FreeSpeed
	}
	t.incidents.Believed = t.believed
	if len(state) > 0 {
		if err := t.restore(state); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Step tracks the tick that starts at the given time. All the readings count for
// that tick, whatever their own times, and Step may reorder them. Ticks may be
// left out, and a tick may have no readings.
//
// Step returns an error, and changes nothing, if the time is not at least a
// millisecond later than the last tick's, a segment is not in the network, or a
// value fails road.Measure.Check. The only other error is a failure of
// ResumeOptions.Index, after which the tracker must not be used again.
func (t *Tracker) Step(at time.Time, readings []road.Reading) (Tick, error) {
	return t.StepLevels(at, readings, nil)
}

// ConfirmStandstill says that, in the tick of the next Step, another measure shows
// vehicles on these segments although their speed is zero. Their detectors are then not
// taken for dead ones, and no travel time is implausible for them.
func (t *Tracker) ConfirmStandstill(segments []road.Segment) {
	t.standing = slices.Sorted(slices.Values(segments))
	t.health.Confirm(t.standing)
}

// follow adds the jams, queues and incidents to a tick that has its levels.
func (t *Tracker) follow(tick *Tick, given []GivenLevel) {
	at := tick.Time
	tick.Jams = t.followJams(at, tick.Levels, tick.Detectors, given)
	tick.Queues = t.queues.Step(at, tick.Jams.Alive, tick.Levels, t.fresh)
	tick.Incidents = t.incidents.Step(at, t.means, tick.Levels, t.typical.Step(at, t.means))
	t.standing = nil
}

// partition adds the blocks and partitions to a tick that has its levels. It shares nothing
// else with measure and follow, so it can run beside them.
func (t *Tracker) partition(tick *Tick) (err error) {
	tick.Blocks, tick.Assignment = t.layers.Step(tick.Levels)
	if t.index == nil {
		return nil
	}
	if tick.Delta, err = t.index.Append(tick.Time, tick.Blocks); err != nil {
		return fmt.Errorf("tracking %s: %w", tick.Time.Format(time.RFC3339), err)
	}
	return nil
}

// FreeSpeed returns a segment's speed on an empty road, in km/h: that of the network, or
// else the one learnt from its readings so far. It is 0 if there is neither.
func (t *Tracker) FreeSpeed(s road.Segment) float64 { return t.gauge.FreeSpeed(s) }

func (t *Tracker) check(at time.Time, readings []road.Reading) error {
	if last := t.health.LastTick(); at.UnixMilli() <= last {
		return fmt.Errorf("the time is not after the last tick, %s", time.UnixMilli(last).In(at.Location()).Format(time.RFC3339Nano))
	}
	for i, r := range readings {
		if r.Segment < 0 || int(r.Segment) >= len(t.means) {
			return fmt.Errorf("reading %d is of segment %d, but the network has segments 0 to %d", i, r.Segment, len(t.means)-1)
		}
		if err := t.settings.Measure.Check(r.Value); err != nil {
			return fmt.Errorf("reading %d, of segment %d, is %v: %w", i, r.Segment, r.Value, err)
		}
	}
	return nil
}

// followJams shows the jams only this tick's readings: a level that is held over is
// no evidence that a jam goes on, and neither is that of a stuck detector.
func (t *Tracker) followJams(at time.Time, levels road.Levels, detectors []DetectorEvent, given []GivenLevel) logical.JamTick {
	for _, e := range detectors {
		if e.To == DetectorStuck {
			t.jams.Forget(e.Segment)
		}
	}
	for s, level := range levels {
		if math.IsNaN(t.means[s]) {
			level = road.Unknown
		}
		t.fresh[s] = level
	}
	for _, g := range given {
		if g.Status == DetectorOK {
			t.fresh[g.Segment] = g.Level
		}
	}
	return t.jams.Step(at, t.fresh)
}
