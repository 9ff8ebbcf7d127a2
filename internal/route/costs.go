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
	closed     = cch.Infinity // the cost of an avoided segment, and of a route that does not exist
	tooLong    = closed - 1   // the cost of a segment whose true cost would overflow
	defaultKmh = 50           // the free speed on a network that gives none: a common limit in towns
)

// The least share of its free speed at which a segment moves, so that a standstill is
// slow but not closed. The curve is only an estimate, so its floor is higher. Both
// values are judgements that no measurement backs.
const (
	minMeasuredShare = 0.01 // where speed is measured
	minCurveShare    = 0.05 // where it comes from Drake's curve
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
	Forecast  *Forecast // nil unless Levels and Jams are expected; Time is then the tick that it was made at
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
		return max(1-level/100, minMeasuredShare)
	}
	if c.Measure == road.Index && c.Threshold > 0 {
		critical = c.Threshold
	}
	load := level / critical.Float()
	return max(math.Exp(-load*load/2), minCurveShare)
}

// Costs returns what each segment costs to pass: milliseconds, or the network's own
// weights if it has them. An avoided segment costs cch.Infinity.
func Costs(net *road.Network, c Conditions) []uint32 { return newCostModel(net).costs(c) }

// costModel gives the segments of a network their costs. Where a length or a free
// speed is missing, it assumes the median of the known ones.
type costModel struct {
	net                *road.Network
	medianMetres       float64 // zero if no length is known
	medianKmh          float64
	noLength, noSpeeds int // how many segments lack each
}

func newCostModel(net *road.Network) *costModel {
	m := &costModel{net: net}
	if m.weighted() {
		return m
	}
	m.medianMetres, m.medianKmh = medianKnown(net.Lengths), cmp.Or(medianKnown(net.FreeSpeeds), defaultKmh)
	for s := range road.Segment(net.NumSegments()) {
		if m.ownMetres(s) != net.Lengths[s] {
			m.noLength++
		}
		if net.FreeSpeeds[s] == 0 {
			m.noSpeeds++
		}
	}
	return m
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

// weighted reports whether the network has costs of its own, as a DIMACS graph does.
func (m *costModel) weighted() bool { return len(m.net.Costs) > 0 }

func (m *costModel) check() error {
	switch {
	case m.weighted() || m.medianMetres > 0:
		return nil
	case len(m.net.Passages) > 0:
		return errors.New("the network joins sensors, not roads with lengths, so there is nothing to route on")
	}
	return errors.New("no segment has a length, so there is nothing to route on; give the network lengths, or its nodes longitudes and latitudes")
}

// metres returns the length of a segment from node to node.
func (m *costModel) metres(s road.Segment) float64 {
	if len(m.net.JunctionLengths) > 0 {
		return m.ownMetres(s) + m.net.JunctionLengths[s]
	}
	return m.ownMetres(s)
}

// ownMetres takes a length of zero as true if the segment's two nodes lie at one point.
func (m *costModel) ownMetres(s road.Segment) float64 {
	net := m.net
	if net.Lengths[s] > 0 || net.Points[net.From[s]] == net.Points[net.To[s]] {
		return net.Lengths[s]
	}
	return m.medianMetres
}

func (m *costModel) cost(s road.Segment, speedShare float64) uint32 {
	var free float64
	if m.weighted() {
		free = float64(m.net.Costs[s])
	} else {
		free = 3600 * m.metres(s) / cmp.Or(m.net.FreeSpeeds[s], m.medianKmh)
	}
	return uint32(min(math.Round(free/speedShare), tooLong))
}

func (m *costModel) costs(c Conditions) []uint32 {
	costs := make([]uint32, m.net.NumSegments())
	for s := range road.Segment(len(costs)) {
		costs[s] = m.cost(s, c.SpeedShare(s))
	}
	for _, s := range c.Avoid {
		costs[s] = closed
	}
	return costs
}

func (m *costModel) seconds(cost int64) float64 {
	if m.weighted() {
		return float64(cost)
	}
	return float64(cost) / 1000
}

func (m *costModel) overflow(what string) error {
	if m.weighted() {
		return fmt.Errorf("%s is %w: weights must add up to less than %d; scale them down", what, ErrTooLong, tooLong)
	}
	return fmt.Errorf("%s is %w: it takes over 24 days; check the units of lengths and speeds", what, ErrTooLong)
}

func (m *costModel) notes() (notes []string) {
	all := m.net.NumSegments()
	if m.weighted() {
		notes = append(notes, "Times are sums of the network's own weights, in their unit.")
	}
	if m.noLength > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d segments have no length; %.0f m, the median of the rest, is assumed.", m.noLength, all, m.medianMetres))
	}
	if m.noSpeeds > 0 {
		notes = append(notes, fmt.Sprintf("%d of %d segments have no free speed; %.0f km/h is assumed.", m.noSpeeds, all, m.medianKmh))
	}
	if len(m.net.Passages) > 0 {
		notes = append(notes, "Routes do not use the passages between segments that share no node.")
	}
	return notes
}
