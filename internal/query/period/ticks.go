package period

import (
	"iter"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// LevelTicks yields each tick's levels by the segments of Network. The level of a
// segment that did not exist then is unknown.
func (p *Period) LevelTicks() iter.Seq2[store.LevelTick, error] {
	return renumber(p, p.history.LevelTicks(p.from, p.to), func(tick store.LevelTick) store.LevelTick {
		tick.Levels = Column(p, tick.Time, tick.Levels, road.Unknown)
		return tick
	})
}

// ValueTicks yields each tick's values of these measures, or of all if none is named,
// by the segments of Network. A segment that did not exist then has NaN.
func (p *Period) ValueTicks(measures ...road.Measure) iter.Seq2[store.ValueTick, error] {
	return renumber(p, p.history.ValueTicks(p.from, p.to, measures...), func(tick store.ValueTick) store.ValueTick {
		if tick.Values == nil {
			return tick
		}
		set := values.Set{}
		for measure, column := range tick.Values {
			set[measure] = Column(p, tick.Time, column, math.NaN())
		}
		return store.ValueTick{Time: tick.Time, Values: set}
	})
}

// JamTicks yields each tick's jams, as segments of Network.
func (p *Period) JamTicks() iter.Seq2[store.JamTick, error] {
	return renumber(p, p.history.JamTicks(p.from, p.to), func(tick store.JamTick) store.JamTick {
		tick.Alive = slices.Clone(tick.Alive)
		for i, jam := range tick.Alive {
			tick.Alive[i].Segments = p.Segments(tick.Time, jam.Segments)
		}
		return tick
	})
}

func renumber[T any](p *Period, ticks iter.Seq2[T, error], convert func(T) T) iter.Seq2[T, error] {
	if p.numbers == nil {
		return ticks
	}
	return func(yield func(T, error) bool) {
		for tick, err := range ticks {
			if err == nil {
				tick = convert(tick)
			}
			if !yield(tick, err) {
				return
			}
		}
	}
}
