package evaluate

import (
	"math"
	"slices"
)

// overlap counts the segments that each region of one division shares with each
// of another.
type overlap struct {
	shared [][]int // square; padded with empty regions
	total  float64
}

func newOverlap(a, b regions) overlap {
	o := overlap{shared: make([][]int, max(len(a.ids), len(b.ids)))}
	for i := range o.shared {
		o.shared[i] = make([]int, len(o.shared))
	}
	for s, i := range a.of {
		if j := b.of[s]; i != onIsland && j != onIsland {
			o.shared[i][j]++
			o.total++
		}
	}
	return o
}

// churn is the share of segments whose partition differs from the tick before.
// Partitions with no lasting ids are given the ids that make it least.
func churn(before, after regions, lastingIDs bool) float64 {
	o, kept := newOverlap(before, after), 0
	if !lastingIDs {
		return 1 - float64(bestMatching(o.shared))/o.total
	}
	for i, id := range before.ids {
		if j := slices.Index(after.ids, id); j >= 0 {
			kept += o.shared[i][j]
		}
	}
	return 1 - float64(kept)/o.total
}

// purity is the paper's FP: the harmonic mean of purity and inverse purity.
func purity(a, b regions) float64 {
	o := newOverlap(a, b)
	var forward, inverse float64
	for i, row := range o.shared {
		most := 0
		for _, other := range o.shared {
			most = max(most, other[i])
		}
		forward, inverse = forward+float64(slices.Max(row)), inverse+float64(most)
	}
	return 2 * forward * inverse / (forward + inverse) / o.total
}

// bestMatching returns the greatest sum of entries of a square matrix, one in each
// row and column. It is the Hungarian method: each row in turn is matched along a
// shortest augmenting path, under prices that keep every slack non-negative.
func bestMatching(values [][]int) (sum int) {
	n := len(values)
	rowPrice, columnPrice := make([]int, n), make([]int, n+1)
	owner := slices.Repeat([]int{-1}, n+1) // the row of each column; paths start at column n
	for row := range n {
		slack, from, reached := slices.Repeat([]int{math.MaxInt}, n), make([]int, n), make([]bool, n+1)
		owner[n] = row
		at := n
		for owner[at] >= 0 {
			reached[at] = true
			i, next := owner[at], -1
			for j := range n {
				if reached[j] {
					continue
				}
				if gap := rowPrice[i] + columnPrice[j] - values[i][j]; gap < slack[j] {
					slack[j], from[j] = gap, at
				}
				if next < 0 || slack[j] < slack[next] {
					next = j
				}
			}
			step := slack[next]
			for j := range reached {
				if reached[j] {
					rowPrice[owner[j]] -= step
					columnPrice[j] += step
				} else {
					slack[j] -= step
				}
			}
			at = next
		}
		for ; at != n; at = from[at] {
			owner[at] = owner[from[at]]
		}
	}
	for j, i := range owner[:n] {
		sum += values[i][j]
	}
	return sum
}
