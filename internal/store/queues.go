package store

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/road"
)

// delayUnits is how many stored units make a vehicle-hour: delays are kept to 0.36 s.
const delayUnits = 10_000

// delayCode returns the stored form of a delay, which is 0 if it is not known. delays may be nil.
func delayCode(delays []float64, i int) int64 {
	if delays == nil || math.IsNaN(delays[i]) {
		return 0
	}
	return 1 + int64(math.Round(min(delays[i], 1e12)*delayUnits))
}

func delayOf(code int64) float64 {
	if code == 0 {
		return math.NaN()
	}
	return float64(code-1) / delayUnits
}

// QueueTick is the queues of one tick.
type QueueTick struct {
	Time time.Time
	queues.Tick
	Delays  []float64 // for each of Alive: vehicle-hours in this tick, or NaN if not known
	Tracked bool      // false for a tick that was stored before queues were; it has none
}

// QueueTicks is like Ticks, but reads only the queues.
func (h *History) QueueTicks(from, to time.Time) iter.Seq2[QueueTick, error] {
	return walk(h, from, to, func() func(time.Time) (QueueTick, error) {
		return func(t time.Time) (tick QueueTick, err error) {
			err = h.file.view(func(r reader) error {
				tick, err = h.readQueues(r, t)
				return err
			})
			return tick, err
		}
	})
}

// readQueues reads those of the tick at t. Every tick has a record, from the first that has one.
func (h *History) readQueues(r reader, t time.Time) (QueueTick, error) {
	tick, key, found := QueueTick{Time: t}, timeKey(t), false
	err := r.scan(queuesBucket, key, func(first, value []byte) (_ bool, err error) {
		found = slices.Equal(first, key)
		if found {
			tick, err = decodeQueues(value, t, h.segmentsAt(t))
		}
		return false, err
	})
	if err != nil || found {
		return tick, err
	}
	err = r.scan(queuesBucket, nil, func(first, _ []byte) (bool, error) {
		found = h.timeOf(first).Before(t)
		return false, nil
	})
	if found {
		err = r.errorAt(queuesBucket, key, fmt.Errorf("%w: the record is missing", ErrDamaged))
	}
	return tick, err
}

// encodeQueues makes the record of the tick at t. delays may be nil.
func encodeQueues(t time.Time, tick queues.Tick, delays []float64) []byte {
	if len(tick.Alive)+len(tick.Ended) == 0 {
		return []byte{} // nil would delete the record
	}
	var ids, ended []queues.ID
	var segments []road.Segment
	var sizes, bottlenecks, kinds []uint32
	var alive, endings table
	for i, q := range tick.Alive {
		kind := 2 * uint32(q.Front)
		if q.Silent {
			kind++
		}
		ids, segments = append(ids, q.ID), append(segments, q.Segments...)
		sizes, bottlenecks, kinds = append(sizes, uint32(len(q.Segments)-1)), append(bottlenecks, uint32(slices.Index(q.Segments, q.Bottleneck))), append(kinds, kind)
		alive.add(t.Sub(q.Start).Milliseconds(), delayCode(delays, i))
	}
	for _, e := range tick.Ended {
		ended = append(ended, e.ID)
		endings.add(t.Sub(e.Start).Milliseconds(), int64(e.Bottleneck), int64(e.Ending), int64(e.Into))
	}
	b := appendColumn(appendColumn(appendColumn(alive.append(appendGaps(nil, ids)), sizes), bottlenecks), kinds)
	return endings.append(appendGaps(appendSteps(b, segments), ended))
}

func decodeQueues(value []byte, t time.Time, segmentCount int) (QueueTick, error) {
	tick, d := QueueTick{Time: t, Tracked: true}, newDecoder(value)
	if len(value) == 0 {
		return tick, nil
	}
	ago := func(milliseconds int64) time.Time { return time.UnixMilli(t.UnixMilli() - milliseconds).UTC() }
	ids := readGaps[queues.ID](d, nil)
	alive := readTable(d, 2, len(ids))
	sizes, bottlenecks, kinds := readColumn[uint32](d, nil), readColumn[uint32](d, nil), readColumn[uint32](d, nil)
	segments := readSteps[road.Segment](d, nil)
	if !d.Require(len(sizes) == len(ids) && len(bottlenecks) == len(ids) && len(kinds) == len(ids)) {
		return tick, d.finish()
	}
	d.Require(!slices.ContainsFunc(segments, func(s road.Segment) bool { return s < 0 || int(s) >= segmentCount }))
	tick.Alive, tick.Delays = make([]queues.Queue, len(ids)), make([]float64, len(ids))
	for i, id := range ids {
		size, bottleneck, front := int64(sizes[i])+1, int64(bottlenecks[i]), queues.Front(kinds[i]/2)
		if !d.Require(bottleneck < size && size <= int64(len(segments)) && front.Valid()) {
			return tick, d.finish()
		}
		tick.Alive[i] = queues.Queue{ID: id, Start: ago(alive[0][i]), Bottleneck: segments[bottleneck], Front: front, Silent: kinds[i]%2 == 1, Segments: segments[:size:size]}
		tick.Delays[i], segments = delayOf(alive[1][i]), segments[size:]
	}
	ids = readGaps(d, ids[:0])
	endings := readTable(d, 4, len(ids))
	for i, id := range ids {
		e := queues.Ended{ID: id, Start: ago(endings[0][i]), Bottleneck: road.Segment(endings[1][i]), Ending: queues.Ending(endings[2][i]), Into: queues.ID(endings[3][i])}
		d.Require(e.Ending.Valid() && e.Bottleneck >= -1 && int(e.Bottleneck) < segmentCount)
		tick.Ended = append(tick.Ended, e)
	}
	d.Require(len(segments) == 0)
	return tick, d.finish()
}
