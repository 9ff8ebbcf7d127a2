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

	first     []int32          // per segment, 1 + the position of its first reading; 0 if it has none
	others    map[moment]int32 // the positions of the rest, which most feeds never have
	reporting int              // segments with a reading
	heard     int64            // wall time of the last new reading
}

type moment struct {
	time    int64
	segment road.Segment
}

func newOpenTick(start int64, segments int) *openTick {
	return &openTick{Start: start, first: make([]int32, segments), others: map[moment]int32{}}
}

// sift parts the readings of segments that have none yet from the others.
func (t *openTick) sift(readings []road.Reading) (first, further []road.Reading) {
	for _, r := range readings {
		if t.first[r.Segment] == 0 {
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
		at, next := t.first[r.Segment], int32(len(t.Readings))+1
		if at == 0 {
			t.first[r.Segment] = next
			t.reporting++
		} else if t.Readings[at-1].Time != r.Time {
			key := moment{r.Time, r.Segment}
			if at = t.others[key]; at == 0 {
				t.others[key] = next
			}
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
