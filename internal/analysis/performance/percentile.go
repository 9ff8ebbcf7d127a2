package performance

import (
	"math"
	"math/bits"
	"slices"
)

// Percentile returns the nearest-rank percentile: the least of the values that at least this
// percentage of them do not exceed. It reorders the values, none of which may be NaN.
func Percentile(values []float32, percent int) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	return float64(selectRank(values, (len(values)*percent+99)/100-1))
}

// selectRank returns the value that sorting would put at this position. It is Hoare's
// quickselect, which falls back on sorting if its pivots are bad for too long.
func selectRank(values []float32, rank int) float32 {
	for tries := 2 * bits.Len(uint(len(values))); tries > 0 && len(values) > 2; tries-- {
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := 0, len(values)-1
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case rank <= j:
			values = values[:j+1]
		case rank >= i:
			values, rank = values[i:], rank-i
		default:
			return pivot
		}
	}
	slices.Sort(values)
	return values[rank]
}
