package eventtime

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// readingSet holds one reading for each segment and time.
type readingSet struct {
	List

	latest []int32          // by segment: 1 + the position of its latest reading; 0 if it has none
	index  map[moment]int32 // the same for Readings[:len(index)]; filled only if samples come out of order
}

type moment struct {
	time    int64
	segment road.Segment
}

// senders returns how many have a reading.
func (s *readingSet) senders() (n int) {
	for _, position := range s.latest {
		if position != 0 {
			n++
		}
	}
	return n
}

// separateFirsts separates the readings of segments that have none yet from the others.
func (s *readingSet) separateFirsts(readings []road.Reading) (first, further []road.Reading) {
	for _, r := range readings {
		if s.latest[r.Segment] == 0 {
			first = append(first, r)
		} else {
			further = append(further, r)
		}
	}
	return first, further
}

// add returns the readings that repeat a segment and time. As in road.Average,
// the highest value stands, whichever came first.
func (s *readingSet) add(readings []road.Reading) (repeats []road.Reading) {
	s.Readings = slices.Grow(s.Readings, len(readings))
	for _, r := range readings {
		at, next := s.latest[r.Segment], int32(len(s.Readings))+1
		switch {
		case at == 0 || r.Time > s.Readings[at-1].Time:
			at, s.latest[r.Segment] = 0, next
		case r.Time < s.Readings[at-1].Time:
			at = s.find(moment{r.Time, r.Segment})
		}
		if at == 0 {
			s.Readings = append(s.Readings, r)
			continue
		}
		kept := &s.Readings[at-1]
		kept.Value = max(kept.Value, r.Value)
		repeats = append(repeats, r)
	}
	return repeats
}

// find returns 1 + the position of a reading, or 0.
func (s *readingSet) find(m moment) int32 {
	if s.index == nil {
		s.index = map[moment]int32{}
	}
	for i := len(s.index); i < len(s.Readings); i++ {
		s.index[moment{s.Readings[i].Time, s.Readings[i].Segment}] = int32(i) + 1
	}
	return s.index[m]
}
