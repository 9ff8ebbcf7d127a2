package road_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailback/tailback/road"
)

func naiveAverage(readings []road.Reading, segments int) ([]float64, road.Repeats) {
	var repeats road.Repeats
	means := make([]float64, segments)
	for s := range means {
		byTime := map[int64][]float64{}
		for _, r := range readings {
			if int(r.Segment) == s {
				byTime[r.Time] = append(byTime[r.Time], r.Value)
			}
		}
		for _, values := range byTime {
			highest := slices.Max(values)
			means[s] += highest
			repeats.Same--
			for _, v := range values {
				if v == highest {
					repeats.Same++
				} else {
					repeats.Conflicting++
				}
			}
		}
		means[s] /= float64(len(byTime)) // NaN if there are none
	}
	return means, repeats
}

func sameFloat(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func TestAverageAgainstNaive(t *testing.T) {
	const segments = 5
	means := make([]float64, segments) // used again and again, as callers do
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		readings := make([]road.Reading, r.IntN(16))
		for i := range readings {
			readings[i] = road.Reading{Time: r.Int64N(3), Segment: road.Segment(r.IntN(segments)), Value: float64(r.IntN(4))}
		}
		want, wantRepeats := naiveAverage(readings, segments)
		if repeats := road.Average(readings, means); repeats != wantRepeats || !slices.EqualFunc(means, want, sameFloat) {
			t.Fatalf("seed %d: got %v %+v, want %v %+v", seed, means, repeats, want, wantRepeats)
		}
	}
}

func TestAverageIgnoresOrderToTheLastBit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	readings := make([]road.Reading, 100)
	for i := range readings {
		readings[i] = road.Reading{Time: r.Int64N(30), Segment: road.Segment(r.IntN(2)), Value: r.ExpFloat64()}
	}
	want, got := make([]float64, 2), make([]float64, 2)
	road.Average(readings, want)
	for range 20 {
		r.Shuffle(len(readings), func(i, j int) { readings[i], readings[j] = readings[j], readings[i] })
		road.Average(readings, got)
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, then %v", want, got)
		}
	}
}
