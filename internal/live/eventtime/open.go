package eventtime

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// A tick that has this many readings takes only the first of each segment.
const (
	maxOpenReadings = 1 << 20
	openPerSegment  = 256
)

// openTick collects the readings of a tick, one for each segment and time.
type openTick struct {
	Start    int64
	Readings []road.Reading

	latest    []int32          // per segment, 1 + the position of its latest reading; 0 if it has none
	index     map[moment]int32 // the same for Readings[:len(index)]; filled only if samples come out of order
	reporting int              // segments with a reading
	heard     int64            // wall time of the last new reading
}

type moment struct {
	time    int64
	segment road.Segment
}

func newOpenTick(start int64, segments int) *openTick {
	return &openTick{Start: start, latest: make([]int32, segments), index: map[moment]int32{}}
}

// sift parts the readings of segments that have none yet from the others.
func (t *openTick) sift(readings []road.Reading) (first, further []road.Reading) {
	for _, r := range readings {
		if t.latest[r.Segment] == 0 {
			first = append(first, r)
		} else {
			further = append(further, r)
		}
	}
	return first, further
}

// add returns the readings that repeat a segment and time. As in road.Average,
// the highest value stands, whichever came first.
func (t *openTick) add(readings []road.Reading) (repeats []road.Reading) {
	t.Readings = slices.Grow(t.Readings, len(readings))
	for _, r := range readings {
		at, next := t.latest[r.Segment], int32(len(t.Readings))+1
		switch {
		case at == 0:
			t.latest[r.Segment] = next
			t.reporting++
		case r.Time > t.Readings[at-1].Time:
			at, t.latest[r.Segment] = 0, next
		case r.Time < t.Readings[at-1].Time:
			at = t.find(moment{r.Time, r.Segment})
		}
		if at == 0 {
			t.Readings = append(t.Readings, r)
			continue
		}
		kept := &t.Readings[at-1]
		kept.Value = max(kept.Value, r.Value)
		repeats = append(repeats, r)
	}
	return repeats
}

// find returns 1 + the position of a reading, or 0.
func (t *openTick) find(m moment) int32 {
	for i := len(t.index); i < len(t.Readings); i++ {
		t.index[moment{t.Readings[i].Time, t.Readings[i].Segment}] = int32(i) + 1
	}
	return t.index[m]
}
