package store

import (
	"iter"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Recorded is what a tick can be derived from again: its values or, failing those, its
// levels and the health of its detectors.
type Recorded struct {
	Time    time.Time
	Values  values.Set
	Repeats road.Repeats

	// These are set only if Values is nil.
	Levels    road.Levels
	Faults    []health.Fault
	Detectors []health.Event
	Learnt    *Learnt // nil unless it is the last of a run of such ticks
}

// Recorded yields every tick in order, and stops at the first error.
func (h *History) Recorded() iter.Seq2[Recorded, error] {
	return func(yield func(Recorded, error) bool) {
		first, last, ok := h.Span()
		if !ok {
			return
		}
		s := newJamsAndFaults(true)
		for v, err := range h.ValueTicks(first, last) {
			tick := Recorded{Time: v.Time, Values: v.Values}
			if err == nil {
				err = h.file.view(func(r reader) error { return h.readLevelsInto(r, &tick) })
			}
			if err == nil && tick.Values == nil {
				err = h.addFaults(&tick, s)
			}
			if !yield(tick, err) || err != nil {
				return
			}
		}
	}
}

// readLevelsInto sets a tick's Repeats and, unless it has values, its Levels and Learnt.
func (h *History) readLevelsInto(r reader, to *Recorded) error {
	var tick tracker.Tick
	err := r.get(ticksBucket, timeKey(to.Time), func(value []byte) error { return decodeTick(value, h.segmentsAt(to.Time), &tick) })
	if err != nil {
		return err
	}
	to.Repeats = tick.Repeats
	if to.Values != nil {
		return nil
	}
	to.Levels = tick.Levels
	return h.readLearntInto(r, to)
}

// addFaults brings s forward to the tick.
func (h *History) addFaults(to *Recorded, s *jamsAndFaults) error {
	if err := h.file.view(func(r reader) error { return h.advance(r, s, to.Time) }); err != nil {
		return err
	}
	var tick tracker.Tick
	s.fill(&tick)
	to.Faults, to.Detectors = tick.Faults, tick.Detectors
	return nil
}
