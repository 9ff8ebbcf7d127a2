package join

import (
	"time"

	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// Ticks calls visit with the start and the readings of every tick that has
// any, earliest first, up to the first error. A segment with several detectors
// has one reading, at the tick's start. The slice is reused, and visit may
// reorder it.
func (j *Log) Ticks(grid road.Grid, visit func(start time.Time, readings []road.Reading) error) error {
	return j.eachTick(grid, 2, visit)
}

// Each calls visit with the ids and values of the segments at every time, as
// logs.Log.Each does with detectors.
func (j *Log) Each(visit func(t time.Time, ids []string, values []float64) error) (road.Repeats, error) {
	var ids []string
	var values []float64
	err := j.eachTick(road.Grid{Interval: time.Millisecond}, 1, func(t time.Time, readings []road.Reading) error {
		ids, values = ids[:0], values[:0]
		for _, r := range readings {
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
func (j *Log) eachTick(grid road.Grid, minDetectors int, visit func(time.Time, []road.Reading) error) error {
	combiner, err := j.newCombiner(minDetectors)
	if err != nil {
		return err
	}
	var start int64
	var readings []road.Reading
	flush := func() (err error) {
		readings = combiner.drain(readings, start)
		if len(readings) > 0 {
			err = visit(time.UnixMilli(start).UTC(), readings)
		}
		readings, j.taken = readings[:0], 0
		return err
	}
	err = j.log.Moments(func(m spool.Moment) error {
		if tick := grid.Floor(m.Time); tick != start {
			if err := flush(); err != nil {
				return err
			}
			start = tick
		}
		for i, d := range m.Keys {
			combined := false
			for _, s := range j.segments[d] {
				if len(j.members[s]) >= minDetectors {
					combined = true
				} else {
					readings = append(readings, road.Reading{Time: m.Time, Segment: s, Value: m.Values[i]})
				}
			}
			if combined {
				combiner.add(j.sourceOf[d], m.Time, m.Values[i])
			}
			j.taken += min(1, len(j.segments[d]))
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
