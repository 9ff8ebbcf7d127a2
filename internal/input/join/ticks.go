package join

import (
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// Ticks calls visit with the start and the readings of every tick that has
// any, of any measure, earliest first, up to the first error. A segment with several
// detectors has one reading, at the tick's start. The map and its slices are reused
// (see values.Readings.Clone), and visit may reorder the slices.
func (j *Log) Ticks(grid road.Grid, visit func(start time.Time, readings values.Readings) error) error {
	all, readings := j.All(), values.Readings{}
	walks := make([]logs.Walk[tick], len(all))
	for i, one := range all {
		walks[i] = func(visit func(time.Time, tick) error) error { return one.eachTick(grid, 2, visit) }
	}
	return logs.Interleave(walks, func(start time.Time, parts []tick) error {
		clear(readings)
		for i, part := range parts {
			if len(part.readings) > 0 {
				readings[all[i].measure] = part.readings
			}
		}
		j.taken = parts[0].taken
		return visit(start, readings)
	})
}

// tick holds the readings of one measure in one tick.
type tick struct {
	readings []road.Reading
	taken    int // how many readings of detectors they were made of
}

// FreeSpeeds returns the highest free speed that the log gives each segment, or 0. It
// returns nil if the log has no column of them.
func (j *Log) FreeSpeeds() ([]float64, error) {
	if j.freeSpeeds == nil {
		return nil, nil
	}
	highest := make([]float64, j.net.NumSegments())
	err := j.freeSpeeds.eachTick(road.Grid{Interval: time.Millisecond}, 2, func(_ time.Time, t tick) error {
		for _, r := range t.readings {
			highest[r.Segment] = max(highest[r.Segment], r.Value)
		}
		return nil
	})
	return highest, err
}

// Each calls visit with the ids and values of the segments at every time, as
// logs.Log.Each does with detectors. It leaves out the Others.
func (j *Log) Each(visit func(t time.Time, ids []string, values []float64) error) (road.Repeats, error) {
	var ids []string
	var values []float64
	err := j.eachTick(road.Grid{Interval: time.Millisecond}, 1, func(t time.Time, part tick) error {
		ids, values = ids[:0], values[:0]
		for _, r := range part.readings {
			ids, values = append(ids, j.net.SegmentIDs[r.Segment]), append(values, r.Value)
		}
		return visit(t, ids, values)
	})
	return j.Pooling.Repeats, err
}

// Taken returns how many of the log's readings went into the tick being visited.
func (j *Log) Taken() int { return j.taken }

// eachTick does the work of Ticks and Each. It combines the readings of a segment that
// has at least minDetectors detectors, and passes on the others unchanged.
func (j *Log) eachTick(grid road.Grid, minDetectors int, visit func(time.Time, tick) error) error {
	combiner, err := j.newCombiner(minDetectors)
	if err != nil {
		return err
	}
	alone := combiner.alone()
	var start int64
	var readings []road.Reading
	var taken int
	flush := func() (err error) {
		readings = combiner.drain(readings, start)
		if len(readings) > 0 {
			err = visit(time.UnixMilli(start).UTC(), tick{readings, taken})
		}
		readings, taken = readings[:0], 0
		return err
	}
	err = j.log.Moments(func(m spool.Moment) error {
		if next := grid.Floor(m.Time); next != start {
			if err := flush(); err != nil {
				return err
			}
			start = next
		}
		for i, d := range m.Keys {
			if s := alone[d]; s >= 0 {
				readings = append(readings, road.Reading{Time: m.Time, Segment: s, Value: m.Values[i]})
				taken++
				continue
			}
			readings = combiner.take(readings, d, m.Time, m.Values[i])
			taken += min(1, len(j.segments[d]))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return flush()
}

// Timing describes the times of the detectors that have a segment.
func (j *Log) Timing() (logs.Timing, error) {
	return j.log.TimingOf(func(d int32) bool { return len(j.segments[d]) > 0 })
}
