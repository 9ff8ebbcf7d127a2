package store

import (
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// levelGuess guesses a segment's level from its value, so that a level which follows
// from the value takes about a bit. A level is proportional to the value or, for a
// speed or a travel time, what it lacks of 100 is proportional to the speed.
type levelGuess struct {
	measure road.Measure
	factor  float64    // as of the last wrong guess
	last    road.Level // the guess where there is no value
}

func (g *levelGuess) bySpeed() bool { return g.measure == road.Speed || g.measure == road.TravelTime }

func (g *levelGuess) guess(value float64) road.Level {
	if math.IsNaN(value) {
		return g.last
	}
	if g.measure != road.Volume && !g.bySpeed() {
		return road.LevelOf(value)
	}
	part := road.Level(min(float64(g.factor*g.proportional(value))+0.5, float64(road.MaxLevel))) // the conversion forbids fused arithmetic
	if g.bySpeed() {
		return max(0, 100_00-part)
	}
	return part
}

func (g *levelGuess) proportional(value float64) float64 {
	if g.measure == road.TravelTime {
		return 1 / max(value, smallestValue)
	}
	return max(value, smallestValue)
}

// smallestValue keeps the arithmetic finite.
const smallestValue = 1e-9

func (g *levelGuess) learn(value float64, guessed, level road.Level) {
	g.last = level
	if guessed == level || !level.Known() || math.IsNaN(value) {
		return
	}
	if g.bySpeed() {
		level = max(0, 100_00-level)
	}
	g.factor = float64(level) / g.proportional(value)
}

// codeLevels turns levels into their differences from the guesses or, to decode, back
// again, in place. cells are the values of the history's measure, and may be nil.
func codeLevels(levels []road.Level, cells []float64, measure road.Measure, ticks int, decode bool) {
	g, value := levelGuess{measure: measure}, math.NaN()
	for i, given := range levels {
		if cells != nil {
			value = cells[i]
		}
		if i%ticks == 0 {
			g.last = road.Unknown
		}
		guess, level := g.guess(value), given
		if decode {
			level = guess + road.Level(unzigzag(uint32(given)))
			levels[i] = level
		} else {
			levels[i] = road.Level(zigzag(int32(level - guess)))
		}
		g.learn(value, guess, level)
	}
}

// appendRuns stores ids that seldom change, as where each run starts and its id.
func appendRuns[T word](b []byte, column []T) []byte {
	var starts []int32
	var ids []T
	var last T
	for i, id := range column {
		if id != last {
			starts, ids, last = append(starts, int32(i)), append(ids, id), id
		}
	}
	return appendLabels(appendGaps(b, starts), ids)
}

// runs is a column that appendRuns wrote.
type runs struct {
	starts []int32
	ids    []uint32
}

func readRuns(d *decoder) runs {
	r := runs{readGaps[int32](d, nil), readLabels[uint32](d, nil)}
	if !d.Require(len(r.starts) == len(r.ids)) {
		return runs{}
	}
	return r
}

// expand returns the part of a column from lo up to hi.
func expand[T ~uint8 | ~uint32](r runs, lo, hi int) []T {
	part := make([]T, hi-lo)
	next, _ := slices.BinarySearch(r.starts, int32(lo))
	for i := range part {
		if next < len(r.starts) && int(r.starts[next]) == lo+i {
			next++
		}
		if next > 0 {
			part[i] = T(r.ids[next-1])
		}
	}
	return part
}
