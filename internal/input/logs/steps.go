package logs

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/input/logs/spool"
	"github.com/tailback/tailback/road"
)

// steps counts the gaps between the times of each detector.
type steps struct {
	last []int64 // by detector; or never, or excluded
	gaps gapCounts

	highest []float64 // by detector; a buffer for countRepeats
}

const never, excluded = math.MinInt64, math.MinInt64 + 1

func newSteps(detectors int, include func(int32) bool) *steps {
	s := &steps{last: slices.Repeat([]int64{never}, detectors), gaps: gapCounts{byLength: map[int64]int{}}}
	for d := range s.last {
		if !include(int32(d)) {
			s.last[d] = excluded
		}
	}
	return s
}

// add takes the next time, and reports whether any included detector has it.
func (s *steps) add(m spool.Moment) (measured bool) {
	var gap int64 // consecutive detectors mostly have the same gap, so gaps are counted in runs
	var run int
	for _, d := range m.Keys {
		last := s.last[d]
		if last == excluded {
			continue
		}
		if last != never {
			if m.Time-last != gap {
				s.gaps.add(gap, run)
				gap, run = m.Time-last, 0
			}
			run++
		}
		s.last[d], measured = m.Time, true
	}
	s.gaps.add(gap, run)
	return measured
}

// countRepeats counts the readings of a time that Log.Each would leave out.
func (s *steps) countRepeats(m spool.Moment, repeats *road.Repeats) {
	if s.highest == nil {
		s.highest = make([]float64, len(s.last))
	}
	for _, d := range m.Keys {
		s.highest[d] = -1
	}
	for i, d := range m.Keys {
		switch {
		case s.highest[d] < 0 || s.last[d] == excluded:
		case s.highest[d] == m.Values[i]:
			repeats.Same++
		default:
			repeats.Conflicting++
		}
		s.highest[d] = max(s.highest[d], m.Values[i])
	}
}
