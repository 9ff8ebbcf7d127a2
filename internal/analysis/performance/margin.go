package performance

import "math"

// Sample sums up the daily values of a figure in one period.
type Sample struct {
	Days   int
	Mean   float64
	Spread float64 // the standard deviation from day to day; NaN for one day
}

func newSample(values []float64) Sample {
	var all, squares sum
	for _, x := range values {
		all.add(x)
	}
	for _, x := range values {
		squares.addWeighted(x-all.mean(), x-all.mean())
	}
	return Sample{len(values), all.mean(), math.Sqrt(squares.amount / float64(len(values)-1))}
}

// MinDays is how many days each period needs for a difference to be judged. It is a
// judgement: two days may be alike by chance, and then hide all the spread.
const MinDays = 3

// Margin returns how far the two means may differ by chance, 19 times in 20, given the spread
// from day to day. That is Welch's t-test. It is NaN if a period has under MinDays.
func (c Change) Margin() float64 {
	if min(c.This.Days, c.Other.Days) < MinDays {
		return math.NaN()
	}
	variance := func(s Sample) float64 { return s.Spread * s.Spread / float64(s.Days) }
	a, b := variance(c.This), variance(c.Other)
	// Days that are all the same differ only by the errors of binary arithmetic.
	least := 1e-9 * max(c.This.Mean, c.Other.Mean)
	if a+b == 0 {
		return least
	}
	freedom := (a + b) * (a + b) / (a*a/float64(c.This.Days-1) + b*b/float64(c.Other.Days-1))
	return max(studentT(freedom)*math.Sqrt(a+b), least)
}

// studentT returns the 97.5th percentile of Student's t, by the Cornish-Fisher expansion. That is
// 0.8% too low at 2 degrees of freedom, the fewest that MinDays allows, and within 0.15% from 3.
func studentT(freedom float64) float64 {
	t := 0.0
	for _, term := range []float64{1.589534, 2.555850, 2.822499, 2.372271} {
		t = (t + term) / freedom
	}
	return 1.959964 + t
}
