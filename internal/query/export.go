package query

import (
	"cmp"
	"context"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Export asks for a row for each segment at each tick of a window, however long.
type Export struct {
	Window
	With     []road.Measure  // those whose values follow the five columns that every export has
	Forecast []time.Duration // if there are any, the rows are the forecasts for these times ahead
	Parquet  bool            // and not CSV
	Notice   func(string)    // is told why columns of With are empty; may be nil
}

// Parameters declares those of a window, with and forecast.
func (e *Export) Parameters() param.List {
	return append(e.Window.Parameters(), withParameter(&e.With, "add a column with the values of each of these `measures`, such as speed,volume"), e.forecastParameter())
}

// exportTick is all that the rows of one tick are made from.
type exportTick struct {
	tracker.Tick
	roads       *store.Roads
	stored      values.Set
	countPeriod time.Duration
}

// value returns what users see of a segment's measure, or NaN.
func (t *exportTick) value(m road.Measure, s int) float64 {
	stored := func(m road.Measure) float64 { return t.stored.Of(m, road.Segment(s)) }
	return values.Shown(m, stored, t.countPeriod, t.roads.Network().Lanes[s])
}

// Write writes the rows to w. With no window and no ticks, it writes only the heading.
func (e *Export) Write(ctx context.Context, w io.Writer, h *store.History) error {
	from, to, err := e.Times(h)
	if err != nil {
		return err
	}
	for _, sentence := range absentMeasures(h, e.With) {
		e.notice(sentence)
	}
	if note := e.Note(h); note != "" {
		e.notice(note)
	}
	if !e.Filter.All() {
		if _, err := e.Whole(h); err != nil {
			return err
		}
	}
	if len(e.Forecast) > 0 {
		return e.writeForecasts(ctx, w, h, from, to)
	}
	var bare levelsOnly
	defer func() {
		if bare.ticks > 0 {
			e.notice(bare.sentence())
		}
	}()
	ticks := includedTicks(h, &e.Window, from, to, func(from, to time.Time) iter.Seq2[*exportTick, error] { return e.ticks(ctx, h, from, to, &bare) })
	if e.Parquet {
		return writeParquet(w, h, e.With, ticks)
	}
	return writeCSV(w, h.Zone(), e.With, ticks)
}

func (e *Export) notice(sentence string) {
	if e.Notice != nil {
		e.Notice(sentence)
	}
}

// ticks yields each tick with the values that With needs, and stops at the first error. It counts
// in bare those that have levels only.
func (e *Export) ticks(ctx context.Context, h *store.History, from, to time.Time, bare *levelsOnly) iter.Seq2[*exportTick, error] {
	needed := e.With
	if slices.Contains(needed, road.Density) {
		needed = append(slices.Clip(needed), road.Speed, road.Volume)
	}
	return func(yield func(*exportTick, error) bool) {
		nextValues, stop := iter.Pull2(h.ValueTicks(from, to, needed...))
		defer stop()
		for tick, err := range h.Ticks(from, to) {
			var stored store.ValueTick
			if err == nil && len(needed) > 0 {
				stored, err, _ = nextValues()
				if err == nil && !stored.Time.Equal(tick.Time) {
					err = h.NoTick("is left at the start of the window") // it expired between the two reads
				}
				if stored.Values == nil {
					bare.add(tick.Time)
				}
			}
			err = cmp.Or(err, ctx.Err())
			if !yield(&exportTick{tick, h.RoadsAt(tick.Time), stored.Values, countPeriod(h)}, err) || err != nil {
				return
			}
		}
	}
}
