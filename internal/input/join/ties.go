package join

import "github.com/tailback/tailback/road"

// ties say which detectors measure which segments, in one measure.
//
// Detectors whose ids are spellings of one id, such as 0970 and 970, are one
// source of readings. A source is known by the first of them.
type ties struct {
	measure  road.Measure
	segments [][]road.Segment // by detector: those that it measures
	sourceOf []int32          // by detector: its source
	members  [][]int32        // by segment: its sources
}

func newTies(measure road.Measure, detectors, segments int) ties {
	return ties{measure, make([][]road.Segment, detectors), make([]int32, detectors), make([][]int32, segments)}
}

// tie gives each detector the segments of its match. The detectors must be in order of
// key, which is the order in which their values are then added.
func (t *ties) tie(detectors []detector, matches []match) {
	type spelling struct {
		canonical string
		segment   road.Segment // tells 0970 from 970 where the network has both
	}
	first := make(map[spelling]int32, len(detectors))
	for i, d := range detectors {
		candidates := matches[i].candidates
		if len(candidates) == 0 {
			continue
		}
		name := spelling{d.canonical, candidates[0].segment}
		source, seen := first[name]
		if !seen {
			source, first[name] = int32(d.Index), int32(d.Index)
			for _, c := range candidates {
				t.segments[source] = append(t.segments[source], c.segment)
				t.members[c.segment] = append(t.members[c.segment], source)
			}
		}
		t.sourceOf[d.Index], t.segments[d.Index] = source, t.segments[source]
	}
}
