package typical

import (
	"math"

	"github.com/tailback/tailback/road"
)

// Comparer compares two values of one measure.
type Comparer struct {
	lowIsWorse bool
	floor      float64 // is added to both
}

// Comparer returns that of the measure. For one that rises with congestion and may be 0, it adds
// a quarter of the threshold to both values, so that a change between two low ones counts for little.
func (o Options) Comparer() Comparer {
	const tiny = 1e-3 // keeps a ratio finite
	switch o.Measure {
	case road.Speed, road.TravelTime:
		return Comparer{o.Measure == road.Speed, tiny}
	case road.Volume:
		return Comparer{floor: levelSize(o.Threshold) / 4 * o.Interval.Hours()} // its threshold is in vehicles per hour
	}
	return Comparer{floor: levelSize(o.Threshold) / 4}
}

// Ratio is 1 if a value is as good as the other, 0.5 if traffic is twice as slow, and 2 if it is twice as fast.
func (c Comparer) Ratio(value, other float64) float64 {
	if c.lowIsWorse {
		return (value + c.floor) / (other + c.floor)
	}
	return (other + c.floor) / (value + c.floor)
}

func (c Comparer) worseOf(a, b float64) float64 {
	if c.Ratio(a, b) < 1 {
		return a
	}
	return b
}

func (c Comparer) twiceAsSlow(value float64) float64 {
	if c.lowIsWorse {
		return value / 2
	}
	return 2*value + c.floor
}

// Distance is 0 for equal values, and nears 1 as either becomes many times the other.
func (c Comparer) Distance(a, b float64) float64 {
	gap := math.Abs(a - b)
	return gap / ((a+b+gap)/2 + c.floor) // over the greater
}

// clearlyWorse is the ratio to a bad day under which a reading is worse than usual. It is a
// judgement: it leaves room for the scatter of single readings around their half hour's mean.
const clearlyWorse = 0.8

// WorseThanUsual reports whether a reading is clearly worse than a bad like day. It is false
// if the typical is not known.
func (c Comparer) WorseThanUsual(value float64, r Range) bool {
	return c.Ratio(value, r.BadDay) < clearlyWorse
}
