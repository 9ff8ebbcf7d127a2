package store

import (
	"iter"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
)

// findTicks lists the ticks that can be read. networksInDoubt says that a later version of the
// network than the last that was found may be lost.
func (m *Remains) findTicks(networksInDoubt bool) error {
	err := m.file.view(func(r reader) error {
		err := m.listTimes(r)
		if err == nil && networksInDoubt {
			m.dropUnknownNetwork(r)
		}
		return err
	})
	if err != nil {
		return err
	}
	valuesLost := 0
	for tick := range m.ticksLeft() {
		err := m.file.view(func(r reader) error {
			m.extendRuns(r, tick.Time)
			if _, hadValues, _ := tickSection(r, tick.Time, valuesSection); hadValues && tick.Values == nil {
				valuesLost++
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if valuesLost > 0 {
		m.lose("the values of %d ticks are lost, and only their levels are left", valuesLost)
	}
	return nil
}

func (m *Remains) listTimes(r reader) error {
	for _, bucket := range []string{ticksBucket, recentBucket, valuesBucket} {
		err := r.scan(bucket, nil, func(key, _ []byte) (bool, error) {
			if bucket != valuesBucket {
				m.times = append(m.times, m.timeOf(key))
			} else if c, _ := m.chunkAt(r, keyTime(key)); c != nil && len(key) == 8 {
				m.times = append(m.times, c.times...)
			}
			return true, nil
		})
		if err != nil {
			return err
		}
	}
	slices.SortFunc(m.times, time.Time.Compare)
	m.times = slices.CompactFunc(m.times, time.Time.Equal)
	return nil
}

// dropUnknownNetwork drops the ticks after the last whose record names a version of the
// network that was found. Their segments may be numbered otherwise.
func (m *Remains) dropUnknownNetwork(r reader) {
	end := len(m.times)
	for ; end > 0; end-- {
		content, named, err := tickSection(r, m.times[end-1], versionSection)
		if err == nil && (!named || int(newDecoder(content).Uint()) <= m.Latest().Version) {
			break
		}
	}
	if end < len(m.times) {
		m.lose("the ticks from %s on are left out, because the record of which network they are on is lost", output.Time(m.times[end]))
		m.times = m.times[:end]
	}
}

// extendRuns adds a tick to the last run if no tick can have been between them.
func (m *Remains) extendRuns(r reader, t time.Time) {
	if n := len(m.Readable); n > 0 {
		run := &m.Readable[n-1]
		linked := r.get(changesBucket, timeKey(t), func(value []byte) error { return readLink(newDecoder(value), t, run.Last) }) == nil
		if linked || t.Sub(run.Last) == m.settings.Interval {
			run.Last, run.Ticks = t, run.Ticks+1
			return
		}
	}
	m.Readable = append(m.Readable, Run{t, t, 1})
}

// Recorded yields every tick whose values or levels are left. A tick has no Faults if
// their record is lost. There is never an error, since what cannot be read is left out.
func (m *Remains) Recorded() iter.Seq2[Recorded, error] {
	return func(yield func(Recorded, error) bool) {
		m.ticksLeft()(func(tick Recorded) bool { return yield(tick, nil) })
	}
}

func (m *Remains) ticksLeft() iter.Seq[Recorded] {
	return func(yield func(Recorded) bool) {
		var chunk []ValueTick // the rest of the last one
		s := newJamsAndFaults(true)
		for _, t := range m.times {
			tick := Recorded{Time: t}
			_ = m.file.view(func(r reader) error {
				tick.Values, chunk = m.valuesLeft(r, t, chunk)
				return m.readLevelsInto(r, &tick)
			})
			if tick.Levels != nil && m.addFaults(&tick, s) != nil {
				s = newJamsAndFaults(true)
			}
			if (tick.Values != nil || tick.Levels != nil) && !yield(tick) {
				return
			}
		}
	}
}

// valuesLeft returns a tick's values, or nil, and the ticks of its chunk that follow it.
// decoded is that rest for the tick before.
func (m *Remains) valuesLeft(r reader, t time.Time, decoded []ValueTick) (set values.Set, rest []ValueTick) {
	if len(decoded) == 0 || !decoded[0].Time.Equal(t) {
		decoded = nil
		if c, _ := m.chunkAt(r, t); c != nil && m.hasAllGroups(r, c) {
			decoded, _ = m.chunkValues(r, c, t, c.last(), nil)
		}
	}
	if len(decoded) > 0 {
		return decoded[0].Values, decoded[1:]
	}
	// The tick may be in no chunk yet, or its record from before the chunk may lie on a free page.
	err := r.get(recentBucket, timeKey(t), func(value []byte) (err error) {
		set, err = readValues(value, nil, m.segmentsAt(t), 1)
		return err
	})
	if err != nil {
		return nil, nil
	}
	return set, nil
}

// hasAllGroups saves decoding a chunk in vain for each of its ticks.
func (m *Remains) hasAllGroups(r reader, c *chunk) bool {
	for lo := 0; lo < m.segmentsAt(c.last()); lo += c.groupSize {
		if r.get(valuesBucket, c.groupKey(lo), func([]byte) error { return nil }) != nil {
			return false
		}
	}
	return true
}
