package road

import (
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/wire"
)

// GaugeOptions say how readings become levels.
type GaugeOptions struct {
	Measure Measure
	// StaleAfter is how long a silent segment keeps its last level.
	StaleAfter time.Duration
	// CountPeriod is the time over which a Volume reading was counted.
	CountPeriod time.Duration
}

// Gauge turns each tick's readings into levels. It remembers what that takes:
// the last level of each segment, and the past speeds of those whose free speed
// the network does not give.
type Gauge struct {
	net        *Network
	options    GaugeOptions
	levels     Levels
	measuredAt []int64          // when each known level was measured, in Unix milliseconds
	histograms []speedHistogram // empty unless the measure needs a free speed
	now        int64            // the last tick
}

// NewGauge returns a gauge to which every level is still Unknown.
func NewGauge(net *Network, o GaugeOptions) *Gauge {
	n := net.NumSegments()
	g := &Gauge{net: net, options: o, levels: slices.Repeat(Levels{Unknown}, n), measuredAt: make([]int64, n)}
	if o.Measure == Speed || o.Measure == TravelTime {
		g.histograms = make([]speedHistogram, n)
	}
	return g
}

// Step returns the levels of the tick at t, given each segment's mean reading
// in it, or NaN for a silent one. The caller owns the result.
func (g *Gauge) Step(t time.Time, means []float64) Levels {
	g.now = t.UnixMilli()
	oldest := g.now - g.options.StaleAfter.Milliseconds()
	asGiven := g.histograms == nil && g.options.Measure != Volume
	for s, value := range means {
		switch {
		case math.IsNaN(value):
			if g.measuredAt[s] < oldest {
				g.levels[s] = Unknown
			}
		case asGiven:
			g.levels[s], g.measuredAt[s] = LevelOf(value), g.now
		default:
			g.levels[s], g.measuredAt[s] = LevelOf(g.convert(Segment(s), value)), g.now
		}
	}
	return slices.Clone(g.levels)
}

// Levels returns the levels of the last tick, valid until the next. The caller
// must not write to them.
func (g *Gauge) Levels() Levels { return g.levels }

// Set replaces a segment's level in the last tick, as if it had been measured then.
func (g *Gauge) Set(s Segment, l Level) { g.levels[s], g.measuredAt[s] = l, g.now }

// FreeSpeed returns the km/h that the network gives for a segment, or else that which has
// been learnt so far. It is 0 if there is neither.
func (g *Gauge) FreeSpeed(s Segment) float64 {
	learnt := g.histograms != nil && len(g.histograms[s].buckets) > 0 && (g.options.Measure == Speed || g.net.Lengths[s] > 0)
	if g.net.FreeSpeeds[s] > 0 || !learnt {
		return g.net.FreeSpeeds[s]
	}
	return g.histograms[s].free()
}

// convert makes a level of a volume, a speed or a travel time.
func (g *Gauge) convert(s Segment, value float64) float64 {
	const kmhPerMetreASecond = 3.6
	switch g.options.Measure {
	case Volume:
		return value * float64(time.Hour) / float64(g.options.CountPeriod)
	case Speed:
		return g.speedLost(s, value, g.net.FreeSpeeds[s])
	default:
		if value >= MaxLevel.Float() {
			return g.speedLost(s, 0, 0) // the longest travel time stands for a standstill
		}
		if length := g.net.Lengths[s]; length > 0 {
			return g.speedLost(s, kmhPerMetreASecond*length/value, g.net.FreeSpeeds[s])
		}
		// Without a length, a speed in lengths a second can still be compared with its own past.
		return g.speedLost(s, 1/value, 0)
	}
}

// speedLost returns the percentage of free speed that is lost. A free speed of
// 0 is learnt from the segment's past.
func (g *Gauge) speedLost(s Segment, speed, free float64) float64 {
	if speed == 0 {
		return 100
	}
	if free == 0 {
		g.histograms[s].add(speed)
		free = g.histograms[s].free()
	}
	return 100 * max(0, 1-min(speed, math.MaxFloat32)/free)
}

// AppendBinary appends all that the gauge remembers.
func (g *Gauge) AppendBinary(b []byte) ([]byte, error) {
	b = wire.AppendInts(wire.AppendInt(b, g.now), g.levels)
	for s, l := range g.levels {
		if l.Known() {
			b = wire.AppendInt(b, g.now-g.measuredAt[s])
		}
	}
	for _, p := range g.histograms {
		b = p.appendTo(b)
	}
	return b, nil
}

// UnmarshalBinary restores a new gauge from what AppendBinary wrote for the
// same network and options.
func (g *Gauge) UnmarshalBinary(data []byte) error {
	r := wire.NewReader(data)
	g.now = r.Int()
	wire.Fill(r, g.levels)
	for s, l := range g.levels {
		if l.Known() {
			g.measuredAt[s] = g.now - r.Int()
		}
	}
	for s := range g.histograms {
		g.histograms[s].read(r)
	}
	return r.Close()
}
