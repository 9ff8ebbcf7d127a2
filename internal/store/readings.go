package store

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ReadingTick is the readings that the tracker used in one tick, of the history's own measure.
// A failed detector has neither a value nor a level here. The caller owns the slices.
type ReadingTick struct {
	Time   time.Time
	Values []float64 // NaN for no reading; nil if the tick has levels only
	Levels road.Levels
}

// ReadingTicks is like Ticks, but reads only the readings that the tracker used, and their levels.
func (h *History) ReadingTicks(from, to time.Time) iter.Seq2[ReadingTick, error] {
	return func(yield func(ReadingTick, error) bool) {
		s := newJamsAndFaults(true)
		for stored, err := range h.ValueTicks(from, to, h.settings.Measure) {
			var tick ReadingTick
			if err == nil {
				tick, err = h.readingTick(stored, s)
			}
			if !yield(tick, err) || err != nil {
				return
			}
		}
	}
}

// readingTick brings s forward to the tick.
func (h *History) readingTick(stored ValueTick, s *jamsAndFaults) (ReadingTick, error) {
	var decoded tracker.Tick
	t := stored.Time
	err := h.file.view(func(r reader) error {
		if err := h.advance(r, s, t); err != nil {
			return err
		}
		return r.get(ticksBucket, timeKey(t), func(value []byte) error { return decodeTick(value, h.segmentsAt(t), &decoded) })
	})
	if err != nil {
		return ReadingTick{}, h.explainExpired(t, err)
	}
	tick := ReadingTick{t, slices.Clone(stored.Values[h.settings.Measure]), decoded.Levels}
	if stored.Values != nil && tick.Values == nil {
		tick.Values = slices.Repeat([]float64{math.NaN()}, len(tick.Levels))
	}
	for segment := range s.faults {
		tick.Levels[segment] = road.Unknown
		if tick.Values != nil {
			tick.Values[segment] = math.NaN()
		}
	}
	return tick, nil
}

// HasValues reports whether the tick at exactly t has values, and not levels only.
func (h *History) HasValues(t time.Time) (has bool, err error) {
	err = h.file.view(func(r reader) (err error) {
		_, has, err = tickSection(r, t, valuesSection)
		return err
	})
	return has, h.explainExpired(t, err)
}
