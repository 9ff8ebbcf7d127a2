package query

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// corridorCell is one segment at one tick. It gives readings only: a level that was held
// over is unknown, and the values of a failed detector are NaN.
type corridorCell struct {
	measure     road.Measure // that levels come from
	countPeriod time.Duration
	limits      map[road.Measure]float64 // the highest plausible readings of the others

	series    *store.Series // nil if the tick's network lacks the segment
	tick      int
	net       *road.Network
	hasValues bool
	withheld  bool    // nothing that it shows is to be trusted
	standsFor float64 // the metres of road, if it is a point sensor
}

func newCorridorCell(h *store.History) *corridorCell {
	c := &corridorCell{measure: h.Settings().Measure, countPeriod: countPeriod(h), limits: map[road.Measure]float64{}}
	for _, m := range []road.Measure{road.Speed, road.TravelTime} {
		if m != c.measure && !h.Settings().TrustDetectors && slices.Contains(h.Measures(), m) {
			c.limits[m] = health.Options{Measure: m}.Limit()
		}
	}
	return c
}

// moveTo makes it the cell of one of a part's segments, at one of its ticks.
func (c *corridorCell) moveTo(part *store.SeriesPart, segment, tick int) {
	c.series, c.tick, c.net, c.hasValues = part.Segments[segment], tick, part.Roads.Network(), part.HasValues[tick]
	c.withheld = c.series == nil || c.series.Faults[tick] == health.Stuck || c.series.Faults[tick] == health.Implausible
	for m, limit := range c.limits {
		c.withheld = c.withheld || c.stored(m) > limit
	}
}

func (c *corridorCell) stored(m road.Measure) float64 {
	if c.withheld || c.series.Values[m] == nil {
		return math.NaN()
	}
	return c.series.Values[m][c.tick]
}

func (c *corridorCell) shown(m road.Measure) float64 {
	if c.series == nil {
		return math.NaN()
	}
	return values.Shown(m, c.stored, c.countPeriod, c.net.Lanes[c.series.Segment])
}

func (c *corridorCell) level() road.Level {
	if c.withheld || c.hasValues && math.IsNaN(c.stored(c.measure)) {
		return road.Unknown
	}
	return c.series.Levels[c.tick]
}

// metres is NaN if the length is not known.
func (c *corridorCell) metres() float64 {
	return cmp.Or(c.net.Lengths[c.series.Segment], c.standsFor, math.NaN())
}

// speed returns km/h: as read, from a travel time, or, in a tick that has levels only, from
// the level and the network's free speed.
func (c *corridorCell) speed() float64 {
	switch speed := c.stored(road.Speed); {
	case c.withheld || !math.IsNaN(speed):
		return speed
	case !c.hasValues && (c.measure == road.Speed || c.measure == road.TravelTime):
		return cmp.Or(c.net.FreeSpeeds[c.series.Segment], math.NaN()) * (1 - c.level().Float()/100)
	}
	return 3.6 * c.metres() / c.stored(road.TravelTime)
}

// seconds returns the time to cross the segment, which is infinite at a standstill.
func (c *corridorCell) seconds() float64 {
	if c.withheld {
		return math.NaN()
	}
	read, bySpeed := c.stored(road.TravelTime), 3.6*c.metres()/c.speed()
	if math.IsNaN(read) || c.measure != road.TravelTime && !math.IsNaN(bySpeed) {
		return bySpeed
	}
	return read
}

func (c *corridorCell) drawn(what string) float64 {
	switch what {
	case showLevel:
		return c.level().Float()
	case string(road.Speed):
		return c.speed()
	}
	return c.shown(road.Measure(what))
}
