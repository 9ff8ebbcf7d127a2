package route

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

const (
	closed   = cch.Infinity
	tooLong  = closed - 1 // the cost of a segment that takes more than can be counted
	townKmh  = 50         // the free speed on a network that gives none
	standing = 0.01       // the least share of free speed, where speed is measured
	queueing = 0.05       // and where it comes from the curve
)

// Conditions are the state of the roads at one tick. The zero value is free flow.
// A View keeps the slices, which must not change afterwards.
type Conditions struct {
	Time      time.Time
	Measure   road.Measure
	Threshold road.Level  // sets the scale of an index; zero for the usual one
	Levels    road.Levels // nil for free flow
	Jams      []logical.JamState
	Avoid     []road.Segment
}

// SpeedShare returns the share of its free speed at which a segment moves, above 0
// and up to 1. Measures other than speed follow Drake's bell curve, with the level
// at which congestion begins for the critical density. So every measure has lost
// about 40% there.
func (c Conditions) SpeedShare(s road.Segment) float64 {
	if c.Levels == nil || !c.Levels[s].Known() || c.Measure == road.Volume {
		return 1
	}
	level, critical := c.Levels[s].Float(), c.Measure.Threshold()
	if c.Measure == road.Speed || c.Measure == road.TravelTime {
		return max(1-level/100, standing)
	}
	if c.Measure == road.Index && c.Threshold > 0 {
		critical = c.Threshold
	}
	load := level / critical.Float()
	return max(math.Exp(-load*load/2), queueing)
}

// Costs returns what each segment costs to pass: milliseconds, or the network's own
// weights if it has them. An avoided segment costs cch.Infinity.
func Costs(net *road.Network, c Conditions) []uint32 { return newTariff(net).costs(c) }

// tariff prices the segments of a network, with stand-ins for what it does not say.
type tariff struct {
	net                *road.Network
	usualMetres        float64 // zero if no length is known
	usualKmh           float64
	noLength, noSpeeds int // segments
}

func newTariff(net *road.Network) *tariff {
	t := &tariff{net: net}
	if t.weighted() {
		return t
	}
	t.usualMetres, t.usualKmh = medianKnown(net.Lengths), cmp.Or(medianKnown(net.FreeSpeeds), townKmh)
	for s := range road.Segment(net.NumSegments()) {
		if t.metres(s) != net.Lengths[s] {
			t.noLength++
		}
		if net.FreeSpeeds[s] == 0 {
			t.noSpeeds++
		}
	}
	return t
}

// medianKnown returns the median of the values above zero, or zero.
func medianKnown(values []float64) float64 {
	known := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x <= 0 })
	if len(known) == 0 {
		return 0
	}
	slices.Sort(known)
	return known[len(known)/2]
}

func (t *tariff) weighted() bool { return len(t.net.Costs) > 0 }

func (t *tariff) check() error {
	switch {
	case t.weighted() || t.usualMetres > 0:
		return nil
	case len(t.net.Passages) > 0:
		return errors.New("the network joins sensors, not roads with lengths, so there is nothing to route on")
	}
	return errors.New("no segment has a length, so there is nothing to route on; give the network lengths, or its nodes longitudes and latitudes")
}

// metres takes a length of zero as true if the segment's two nodes lie at one point.
func (t *tariff) metres(s road.Segment) float64 {
	net := t.net
	if net.Lengths[s] > 0 || net.Points[net.From[s]] == net.Points[net.To[s]] {
		return net.Lengths[s]
	}
	return t.usualMetres
}

func (t *tariff) cost(s road.Segment, speedShare float64) uint32 {
	var free float64
	if t.weighted() {
		free = float64(t.net.Costs[s])
	} else {
		free = 3600 * t.metres(s) / cmp.Or(t.net.FreeSpeeds[s], t.usualKmh)
	}
	return uint32(min(math.Round(free/speedShare), tooLong))
}

func (t *tariff) costs(c Conditions) []uint32 {
	costs := make([]uint32, t.net.NumSegments())
	for s := range road.Segment(len(costs)) {
		costs[s] = t.cost(s, c.SpeedShare(s))
	}
	for _, s := range c.Avoid {
		costs[s] = closed
	}
	return costs
}

func (t *tariff) seconds(cost int64) float64 {
	if t.weighted() {
		return float64(cost)
	}
	return float64(cost) / 1000
}

func (t *tariff) overflow(what string) error {
	if t.weighted() {
		return fmt.Errorf("%s is %w: weights must add up to less than %d; scale them down", what, ErrTooLong, tooLong)
	}
	return fmt.Errorf("%s is %w: it takes over 24 days; check the units of lengths and speeds", what, ErrTooLong)
}

func (t *tariff) notes() (notes []string) {
	all := t.net.NumSegments()
	if t.weighted() {
		notes = append(notes, "Times are sums of the network's own weights, in their unit.")
	}
	if t.noLength > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d segments have no length; %.0f m, the median of the rest, is assumed.", t.noLength, all, t.usualMetres))
	}
	if t.noSpeeds > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d segments have no free speed; %.0f km/h is assumed.", t.noSpeeds, all, t.usualKmh))
	}
	if len(t.net.Passages) > 0 {
		notes = append(notes, "Routes do not use the passages between segments that share no node.")
	}
	return notes
}
