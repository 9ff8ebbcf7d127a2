package survey

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// reader turns stored values into speeds and vehicles.
type reader struct {
	preferTimes bool    // travel times to speeds, where a segment has both
	hasSpeeds   bool    // the history does
	hasTimes    bool    // likewise
	counts      float64 // the count periods in a tick

	// The highest plausible readings. The health checks look only at the measure that levels come from.
	maxSpeed, maxTime, maxVolume float64
}

func newReader(s tracker.Settings, stored []road.Measure) reader {
	countPeriod := cmp.Or(s.CountPeriod, s.Interval)
	limit := func(m road.Measure) float64 {
		if s.TrustDetectors {
			return math.Inf(1)
		}
		return health.Options{Measure: m, CountPeriod: countPeriod}.Limit()
	}
	return reader{
		preferTimes: s.Measure == road.TravelTime, hasSpeeds: slices.Contains(stored, road.Speed), hasTimes: slices.Contains(stored, road.TravelTime),
		counts:   float64(s.Interval) / float64(countPeriod),
		maxSpeed: limit(road.Speed), maxTime: limit(road.TravelTime), maxVolume: limit(road.Volume),
	}
}

// timed reports whether a segment of this length has its speeds in lengths an hour.
func (r *reader) timed(metres float64) bool {
	return metres == 0 && r.hasTimes && (r.preferTimes || !r.hasSpeeds)
}

// convert takes a segment's speed from one version of the network to another, which matters
// if it is timed in only one of them.
func (r *reader) convert(speed, fromMetres, toMetres float64) float64 {
	switch {
	case r.timed(fromMetres) == r.timed(toMetres):
		return speed
	case r.timed(fromMetres):
		return speed * toMetres / 1000
	default:
		return speed * 1000 / fromMetres
	}
}

// columns are one segment's stored values in consecutive ticks. An absent measure is nil.
type columns struct {
	speeds, times, volumes []float64
	faults                 []health.Status
	hourSeconds            float64 // the speed is this ÷ the travel time; NaN if that gives none
}

func (r *reader) columns(s *store.Series, metres float64) columns {
	c := columns{s.Values[road.Speed], s.Values[road.TravelTime], s.Values[road.Volume], s.Faults, 3.6 * metres}
	if r.timed(metres) {
		c.speeds, c.hourSeconds = nil, 3600
	} else if metres == 0 {
		c.hourSeconds = math.NaN()
	}
	return c
}

func at(column []float64, i int) float64 {
	if column == nil {
		return math.NaN()
	}
	return column[i]
}

// read returns the speed and the vehicles of one tick, or NaN, and whether a value was withheld.
// A detector that is stuck or implausible in one measure is trusted in none.
func (r *reader) read(c *columns, i int) (speed, vehicles float64, withheld bool) {
	speed, seconds, volume := at(c.speeds, i), at(c.times, i), at(c.volumes, i)
	if c.faults[i] > health.Silent || speed > r.maxSpeed || seconds > r.maxTime || volume > r.maxVolume {
		return math.NaN(), math.NaN(), !math.IsNaN(speed) || !math.IsNaN(seconds) || !math.IsNaN(volume)
	}
	if timed := c.hourSeconds / seconds; math.IsNaN(speed) || r.preferTimes && !math.IsNaN(timed) {
		speed = timed
	}
	return speed, volume * r.counts, false
}
