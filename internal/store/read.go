package store

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ErrNoTick is wrapped by the error for a time that the history does not reach.
var ErrNoTick = errors.New("no tick")

// NoTick returns an ErrNoTick that names the stored range. when says what was
// asked for, as in "at or before 8:00".
func (h *History) NoTick(when string) error {
	first, last, ok := h.Span()
	if !ok {
		return fmt.Errorf("%w has been stored yet", ErrNoTick)
	}
	return fmt.Errorf("%w %s; the history runs from %s to %s", ErrNoTick, when, output.Time(first), output.Time(last))
}

// At returns the latest committed tick at or before t. Its jams have only their
// ID and Segments, and Jams.Ended is empty; see [History.Jams].
func (h *History) At(t time.Time) (tracker.Tick, error) {
	return h.at(t, newJamsAndFaults(true))
}

func (h *History) at(t time.Time, s *jamsAndFaults) (tick tracker.Tick, err error) {
	err = h.file.view(func(r reader) error {
		key, err := r.latestTick(timeKey(t))
		if err != nil {
			return err
		}
		if key == nil {
			return h.NoTick("at or before " + output.TimeIn(t, h.zone))
		}
		tick, err = h.readTick(r, key, time.Time{}, s)
		return err
	})
	if err != nil {
		return tracker.Tick{}, err
	}
	snapshot, err := h.indexOf(h.RoadsAt(tick.Time)).At(tick.Time)
	if errors.Is(err, bin.ErrNoTick) || err == nil && !snapshot.Time.Equal(tick.Time) {
		err = fmt.Errorf("%s: %w: tick %s has no blocks", h.file.path, ErrDamaged, output.Time(tick.Time))
	}
	if err != nil {
		return tracker.Tick{}, h.explainExpired(tick.Time, err)
	}
	tick.Blocks = snapshot.Blocks
	return tick, nil
}

// Floor returns the time of the latest committed tick at or before t.
func (h *History) Floor(t time.Time) (floor time.Time, err error) {
	err = h.file.view(func(r reader) error {
		key, err := r.latestTick(timeKey(t))
		if err == nil && key == nil {
			return h.NoTick("at or before " + output.TimeIn(t, h.zone))
		} else if err == nil {
			floor = h.timeOf(key)
		}
		return err
	})
	return floor, err
}

// latestTick returns the key of the last tick up to limit, or nil. It looks in
// both of a tick's buckets, so that a record lost from one is found missing.
func (r reader) latestTick(limit []byte) ([]byte, error) {
	inTicks, err := r.floor(ticksBucket, limit, anyRecord)
	if err != nil {
		return nil, err
	}
	inChanges, err := r.floor(changesBucket, limit, anyRecord)
	if err != nil {
		return nil, err
	}
	return slices.MaxFunc([][]byte{inTicks, inChanges}, bytes.Compare), nil
}

// readTick reads all of a tick but its Blocks. previous is as for decodeDelta.
func (h *History) readTick(r reader, key []byte, previous time.Time, s *jamsAndFaults) (tracker.Tick, error) {
	tick := tracker.Tick{Time: h.timeOf(key)}
	tick.Delta.Time = tick.Time
	err := r.get(ticksBucket, key, func(value []byte) error { return decodeTick(value, h.segmentsAt(tick.Time), &tick) })
	if err != nil {
		return tick, err
	}
	err = r.get(changesBucket, key, func(value []byte) error { return decodeDelta(value, previous, &tick.Delta) })
	if err != nil {
		return tick, err
	}
	if err := h.advance(r, s, tick.Time); err != nil {
		return tick, err
	}
	s.fill(&tick)
	stored, err := h.readQueues(r, tick.Time)
	tick.Queues = stored.Tick
	return tick, err
}

// Times lists up to limit of the committed ticks from one time to another, both
// included. A tick's two buckets must agree, so that none is lost unnoticed.
func (h *History) Times(from, to time.Time, limit int) (times []time.Time, err error) {
	err = h.file.view(func(r reader) error {
		ticks, err := r.cursor(ticksBucket)
		if err != nil {
			return err
		}
		changes, err := r.cursor(changesBucket)
		if err != nil {
			return err
		}
		tickKey, tickValue := ticks.Seek(timeKey(from))
		key, value := changes.Seek(timeKey(from))
		for (key != nil || tickKey != nil) && len(times) < limit {
			if !bytes.Equal(key, tickKey) {
				return r.explainMismatch(tickKey, tickValue, key, value)
			}
			t := h.timeOf(key)
			if t.After(to) {
				break
			}
			if !t.Before(from) {
				times = append(times, t)
				if len(times) == limit {
					break
				}
			}
			tickKey, tickValue = ticks.Next()
			key, value = changes.Next()
		}
		return nil
	})
	return times, err
}

// explainMismatch says why the next records of the two buckets have different keys.
func (r reader) explainMismatch(tick, tickValue, change, changeValue []byte) error {
	if _, err := r.verify(ticksBucket, tick, tickValue); tick != nil && err != nil {
		return err
	}
	if _, err := r.verify(changesBucket, change, changeValue); change != nil && err != nil {
		return err
	}
	missing := fmt.Errorf("%w: the record is missing", ErrDamaged)
	if change == nil || tick != nil && bytes.Compare(tick, change) < 0 {
		return r.errorAt(changesBucket, tick, missing)
	}
	return r.errorAt(ticksBucket, change, missing)
}

// readNextTick reads the tick at t, which comes straight after previous.
func (h *History) readNextTick(previous tracker.Tick, t time.Time, s *jamsAndFaults) (tick tracker.Tick, err error) {
	err = h.file.view(func(r reader) (err error) {
		if tick, err = h.readTick(r, timeKey(t), previous.Time, s); err != nil {
			return err
		}
		tick.Blocks = make([]road.Block, len(tick.Levels))
		copy(tick.Blocks, previous.Blocks)
		if err := tick.Delta.Apply(tick.Blocks); err != nil {
			return r.errorAt(changesBucket, timeKey(t), err)
		}
		return nil
	})
	return tick, err
}

// archive shows the committed Deltas of one version of the network to its Bin index.
type archive struct {
	h     *History
	roads *Roads
}

func (a archive) Last() (time.Time, bool) {
	_, last, ok := a.h.Span()
	return last, ok && !last.Before(a.roads.Since)
}

func (a archive) Replay(t time.Time, visit func(bin.Delta) bool) error {
	return a.h.file.view(func(r reader) error {
		start, err := r.floor(changesBucket, timeKey(t), func(_, value []byte) bool { return isFull(value) })
		if start == nil {
			return err
		}
		var delta bin.Delta
		return r.scan(changesBucket, start, func(key, value []byte) (bool, error) {
			previous := delta.Time
			delta.Time = a.h.timeOf(key)
			if a.h.RoadsAt(delta.Time) != a.roads {
				return false, nil
			}
			if err := decodeDelta(value, previous, &delta); err != nil {
				return false, err
			}
			return visit(delta), nil
		})
	})
}
