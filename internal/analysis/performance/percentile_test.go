package performance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPercentileIsNearestRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	shapes := []func(i, n int) int{
		func(_, _ int) int { return rng.IntN(1000) },
		func(_, _ int) int { return rng.IntN(3) },
		func(i, _ int) int { return i },
		func(i, n int) int { return min(i, n-i) }, // bad for a median of three
	}
	for n := 1; n < 300; n++ {
		for _, shape := range shapes {
			values := make([]float32, n)
			for i := range values {
				values[i] = float32(shape(i, n))
			}
			sorted := slices.Sorted(slices.Values(values))
			for _, percent := range []int{50, 80, 95} {
				rank := 1
				for 100*rank < percent*n {
					rank++
				}
				if got := Percentile(values, percent); got != float64(sorted[rank-1]) {
					t.Fatalf("percentile %d of %v is %v", percent, sorted, got)
				}
			}
		}
	}
	if got := Percentile(nil, 50); !math.IsNaN(got) {
		t.Errorf("the median of nothing is %v", got)
	}
}
