package performance

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestStudentTIsThatOfTheTables(t *testing.T) {
	for freedom, want := range map[float64]float64{2: 4.303, 3: 3.182, 5: 2.571, 10: 2.228, 30: 2.042, 1000: 1.962} {
		bound := 0.0015
		if freedom == 2 {
			bound = 0.008
		}
		if got := studentT(freedom); math.Abs(got/want-1) > bound {
			t.Errorf("%v degrees of freedom: %v, want %v", freedom, got, want)
		}
	}
}

func TestChanceExceedsTheMarginOnceInTwenty(t *testing.T) {
	const trials = 4000
	rng := rand.New(rand.NewPCG(1, 2))
	days := func(n int, spread float64) Sample {
		values := make([]float64, n)
		for i := range values {
			values[i] = 100 + spread*rng.NormFloat64()
		}
		return newSample(values)
	}
	for _, sizes := range [][2]int{{3, 3}, {5, 5}, {5, 20}, {22, 20}} {
		exceeded := 0.0
		for range trials {
			if c := (Change{This: days(sizes[0], 10), Other: days(sizes[1], 4)}); math.Abs(c.This.Mean-c.Other.Mean) > c.Margin() {
				exceeded++
			}
		}
		if share := exceeded / trials; share < 0.035 || share > 0.065 {
			t.Errorf("%v days: a share of %v is taken for change", sizes, share)
		}
	}
	if margin := (Change{This: days(2, 1), Other: days(30, 1)}).Margin(); !math.IsNaN(margin) {
		t.Errorf("two days have a margin of %v", margin)
	}
}
