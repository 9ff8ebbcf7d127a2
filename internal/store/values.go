package store

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/road"
)

// ValueTick is the values of one tick, by the segments of that tick's network. They
// include those that the health checks withheld, and none that was held over.
type ValueTick struct {
	Time time.Time
	// Values is nil if the tick has levels only, as one from format 1 has. The caller
	// may keep its slices, but must not write to them.
	Values values.Set
}

// ValueTicks is like Ticks, but reads only the values of these measures, or of all if
// none is named.
func (h *History) ValueTicks(from, to time.Time, measures ...road.Measure) iter.Seq2[ValueTick, error] {
	if len(measures) == 0 {
		measures = nil
	}
	return walk(h, from, to, func() func(time.Time) (ValueTick, error) {
		var decoded []ValueTick // of the last chunk
		return func(t time.Time) (tick ValueTick, err error) {
			find := func() int { return slices.IndexFunc(decoded, func(v ValueTick) bool { return v.Time.Equal(t) }) }
			if i := find(); i >= 0 {
				tick, decoded = decoded[i], decoded[i+1:]
				return tick, nil
			}
			err = h.file.view(func(r reader) error {
				c, err := h.chunkAt(r, t)
				if err == nil && c == nil {
					tick.Time = t
					tick.Values, err = h.recentValues(r, t, measures)
				} else if err == nil {
					decoded, err = h.chunkValues(r, c, t, to, measures)
				}
				if err == nil && c != nil {
					tick = decoded[0]
				}
				return err
			})
			return tick, err
		}
	})
}

// ValuesAt returns the values of the tick at exactly t, as ValueTicks does.
func (h *History) ValuesAt(t time.Time, measures ...road.Measure) (values.Set, error) {
	for tick, err := range h.ValueTicks(t, t, measures...) {
		return tick.Values, err
	}
	return nil, h.NoTick("at " + output.TimeIn(t, h.zone))
}

// recentValues reads a tick that is in no chunk.
func (h *History) recentValues(r reader, t time.Time, measures []road.Measure) (set values.Set, err error) {
	var hasValues bool
	err = r.get(ticksBucket, timeKey(t), func(value []byte) error {
		_, hasValues = section(value, valuesSection)
		return nil
	})
	if err != nil || !hasValues {
		return nil, err
	}
	err = r.get(recentBucket, timeKey(t), func(value []byte) (err error) {
		set, err = readValues(value, measures, h.segmentsAt(t), 1)
		return err
	})
	return set, err
}

// between returns the positions of a chunk's ticks from one time to another. The
// first of the two must be one of its ticks.
func (c *chunk) between(from, to time.Time) (first, end int, err error) {
	first, found := slices.BinarySearchFunc(c.times, from, time.Time.Compare)
	if !found {
		return 0, 0, fmt.Errorf("%w: the values of tick %s are missing", ErrDamaged, output.Time(from))
	}
	return first, sort.Search(len(c.times), func(i int) bool { return c.times[i].After(to) }), nil
}

// chunkValues reads a chunk's ticks from one time to another.
func (h *History) chunkValues(r reader, c *chunk, from, to time.Time, measures []road.Measure) ([]ValueTick, error) {
	first, end, err := c.between(from, to)
	if err != nil {
		return nil, err
	}
	segments, rows := h.segmentsAt(from), map[road.Measure][][]float64{}
	for lo := 0; lo < segments && err == nil; lo += c.groupSize {
		size := min(c.groupSize, segments-lo)
		err = r.get(valuesBucket, c.groupKey(lo), func(value []byte) error {
			group, err := readValues(value, measures, size, len(c.times))
			if err != nil {
				return err
			}
			for m, cells := range group {
				for t := first; t < end; t++ {
					if len(rows[m]) == t-first {
						rows[m] = append(rows[m], slices.Repeat([]float64{math.NaN()}, segments))
					}
					row := rows[m][t-first][lo : lo+size]
					for s := range row {
						row[s] = cells[s*len(c.times)+t]
					}
				}
			}
			return nil
		})
	}
	if err != nil {
		return nil, err
	}
	ticks := make([]ValueTick, end-first)
	for i := range ticks {
		ticks[i].Time = c.times[first+i]
		if c.hasValues[first+i] {
			ticks[i].Values = values.Set{}
			for m := range rows {
				if slices.ContainsFunc(rows[m][i], func(x float64) bool { return !math.IsNaN(x) }) {
					ticks[i].Values[m] = rows[m][i]
				}
			}
		}
	}
	return ticks, nil
}
