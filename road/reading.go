package road

import (
	"cmp"
	"math"
	"slices"
)

// Reading is one segment's measured value at one time.
type Reading struct {
	Time    int64 // Unix milliseconds
	Segment Segment
	Value   float64 // must pass Measure.Check
}

// Repeats counts readings that had the segment and time of another.
type Repeats struct {
	Same        int // with its value too
	Conflicting int // with a lower value
}

// Average sets means[s] to the mean of the readings of s, or to NaN if it has
// none. Of readings with one segment and time, only the highest counts, so the
// order of the readings never matters. Average may reorder them.
func Average(readings []Reading, means []float64) Repeats {
	for s := range means {
		means[s] = math.NaN()
	}
	for _, r := range readings {
		if !math.IsNaN(means[r.Segment]) {
			return averageSorted(readings, means)
		}
		means[r.Segment] = r.Value
	}
	return Repeats{}
}

// averageSorted is the slow path, for when a segment has several readings.
func averageSorted(readings []Reading, means []float64) Repeats {
	slices.SortFunc(readings, func(a, b Reading) int {
		if a.Segment != b.Segment {
			return int(a.Segment - b.Segment)
		}
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(b.Value, a.Value))
	})
	var repeats Repeats
	var sum, count float64
	kept := Reading{Segment: -1}
	for _, r := range readings {
		if r.Segment != kept.Segment {
			sum, count = 0, 0
		} else if r.Time == kept.Time {
			if r.Value == kept.Value {
				repeats.Same++
			} else {
				repeats.Conflicting++
			}
			continue
		}
		kept, sum, count = r, sum+r.Value, count+1
		means[r.Segment] = sum / count
	}
	return repeats
}
