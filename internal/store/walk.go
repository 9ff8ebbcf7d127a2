package store

import (
	"iter"
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// JamTick is the jams of one tick.
type JamTick struct {
	Time   time.Time
	Alive  []logical.JamState // in order of id, with only ID and Segments
	Events []logical.JamEvent
}

// LevelTick is the levels of one tick.
type LevelTick struct {
	Time   time.Time
	Levels road.Levels
}

// Ticks yields the committed ticks from one time to another, both included, and
// stops at the first error. It holds no lock between ticks, and each costs only
// its own records. A tick's slices must not be changed during the loop.
func (h *History) Ticks(from, to time.Time) iter.Seq2[tracker.Tick, error] {
	return walk(h, from, to, h.tickReader)
}

// tickReader returns a function that reads any tick, and then each one that follows it.
func (h *History) tickReader() func(time.Time) (tracker.Tick, error) {
	var tick tracker.Tick
	s := newJamsAndFaults(true)
	return func(t time.Time) (_ tracker.Tick, err error) {
		if tick.Blocks == nil {
			tick, err = h.at(t, s)
		} else {
			tick, err = h.readNextTick(tick, t, s)
		}
		return tick, err
	}
}

// JamTicks is like Ticks, but reads only the jams.
func (h *History) JamTicks(from, to time.Time) iter.Seq2[JamTick, error] {
	return walk(h, from, to, func() func(time.Time) (JamTick, error) {
		s := newJamsAndFaults(false)
		return func(t time.Time) (JamTick, error) {
			if err := h.file.view(func(r reader) error { return h.advance(r, s, t) }); err != nil {
				return JamTick{}, err
			}
			return JamTick{t, s.alive(), s.events}, nil
		}
	})
}

// LevelTicks is like Ticks, but reads only the levels.
func (h *History) LevelTicks(from, to time.Time) iter.Seq2[LevelTick, error] {
	return walk(h, from, to, func() func(time.Time) (LevelTick, error) {
		return func(t time.Time) (LevelTick, error) {
			tick := tracker.Tick{Time: t}
			err := h.file.view(func(r reader) error {
				return r.get(ticksBucket, timeKey(t), func(value []byte) error { return decodeTick(value, h.segmentsAt(t), &tick) })
			})
			return LevelTick{t, tick.Levels}, err
		}
	})
}

// walk reads each tick of a window in turn, with a function that begin makes
// anew for every loop.
func walk[T any](h *History, from, to time.Time, begin func() func(time.Time) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		read := begin()
		var previous time.Time
		for next := from; !next.After(to); {
			var tick T
			times, err := h.Times(next, to, 1)
			if !previous.IsZero() {
				err = h.explainExpired(previous, err) // or expiry could skip ticks unnoticed
			}
			if err == nil {
				if len(times) == 0 {
					return
				}
				if tick, err = read(times[0]); err != nil {
					err = h.explainExpired(times[0], err)
				}
			}
			if !yield(tick, err) || err != nil {
				return
			}
			previous, next = times[0], times[0].Add(time.Millisecond)
		}
	}
}
