package forecast

import (
	"math"
	"time"

	"github.com/tailback/tailback/road"
)

// Quantity converts between what a history stores and the number that is forecast, a reading.
//
// A reading is the value that users see, with two exceptions. A travel time is forecast as
// its reciprocal, which behaves like a speed and has no long tail. And where a history has
// the levels of speeds or travel times but no values, a reading is the per cent of free
// speed that is left.
type Quantity struct {
	Measure     road.Measure
	CountPeriod time.Duration // of a volume
	Network     *road.Network
	LevelsOnly  bool // the forecast is issued at a tick that has no values
}

// Relative reports whether levels are the share of a free speed that is lost.
func (q Quantity) Relative() bool { return q.Measure == road.Speed || q.Measure == road.TravelTime }

// Reading returns the reading of a stored value and its level. The value is NaN if the
// segment had none.
func (q Quantity) Reading(value float64, level road.Level) float32 {
	switch {
	case math.IsNaN(value):
		return none
	case q.LevelsOnly && q.Relative():
		return float32(100 - level.Float())
	case q.Measure == road.TravelTime:
		return float32(1 / max(value, shortestTime))
	case q.Measure == road.Volume:
		return float32(value / q.CountPeriod.Hours())
	}
	return float32(value)
}

// ReadingOfLevel is like Reading, for a tick that has levels only. It is NaN if that would
// take a free speed which the network does not give.
func (q Quantity) ReadingOfLevel(s road.Segment, level road.Level) float32 {
	if !q.Relative() {
		return float32(level.Float())
	}
	return float32(q.Free(s) * (1 - level.Float()/100))
}

// Free returns the reading of a segment at free speed, or NaN if the tracker has to learn it.
func (q Quantity) Free(s road.Segment) float64 {
	if q.LevelsOnly {
		return 100
	}
	return q.givenFree(s)
}

func (q Quantity) givenFree(s road.Segment) float64 {
	const kmhPerMetreASecond = 3.6
	speed, metres := q.Network.FreeSpeeds[s], q.Network.Lengths[s]
	switch {
	case speed > 0 && q.Measure == road.Speed:
		return speed
	case speed > 0 && metres > 0:
		return speed / kmhPerMetreASecond / metres
	}
	return math.NaN()
}

// ShowsFree reports whether a reading and its level give the free reading that the tracker had then.
func ShowsFree(reading float32, level road.Level) bool {
	return known(reading) && level > 0 && level < standstill
}

const standstill road.Level = 100 * 100

// LaterFree returns the free reading that the tracker had at a reading and its level, given the one
// before, or NaN. A level of 0 shows only that it was not above the reading.
func LaterFree(before float64, reading float32, level road.Level) float64 {
	if ShowsFree(reading, level) || level == 0 && known(reading) && !(before <= float64(reading)) {
		return float64(reading) / (1 - level.Float()/100)
	}
	return before
}

// Travel times are held within these, in seconds.
const (
	shortestTime = 0.01
	longestTime  = 6 * 60 * 60 // a longer reading counts as a detector's fault
)

// Outcome is a forecast for one segment, in the unit that users see, to two decimals.
type Outcome struct {
	Level            road.Level
	Value, Low, High float64
}

// Outcome converts a forecast. free is the segment's reading at free speed, if q is Relative.
func (q Quantity) Outcome(s road.Segment, r Range, free float64) Outcome {
	if !known(r.Middle) || q.Relative() && math.IsNaN(free) && r.Middle > 0 {
		return Outcome{road.Unknown, math.NaN(), math.NaN(), math.NaN()}
	}
	unit := 1.0
	if q.LevelsOnly && q.Relative() {
		unit = q.givenFree(s) / 100
	}
	o := Outcome{Value: q.value(r.Middle, unit), Low: q.value(r.Low, unit), High: q.value(r.High, unit)}
	switch {
	case !q.Relative():
		o.Level = road.LevelOf(o.Value)
	case r.Middle == 0:
		o.Level = standstill
	case q.LevelsOnly:
		o.Level = road.LevelOf(100 - float64(r.Middle))
	case q.Measure == road.Speed:
		o.Level = road.LevelOf(100 * (1 - o.Value/free))
	default:
		o.Level = road.LevelOf(100 * (1 - 1/o.Value/free))
	}
	if q.Measure == road.TravelTime {
		o.Low, o.High = o.High, o.Low
	}
	return o
}

func (q Quantity) value(reading float32, unit float64) float64 {
	value := float64(reading) * unit
	switch q.Measure {
	case road.TravelTime:
		value = min(max(1/value, shortestTime), longestTime)
	case road.Occupancy:
		value = min(value, 100)
	}
	return math.Round(100*value) / 100
}
