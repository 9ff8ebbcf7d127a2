package evaluate

import (
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// sample is the known levels of a region.
type sample struct {
	sorted     []float64
	prefixSums []float64 // prefixSums[i] is the sum of sorted[:i]
	squares    float64   // about the mean
}

func (a *sample) size() float64     { return float64(len(a.sorted)) }
func (a *sample) mean() float64     { return a.prefixSums[len(a.sorted)] / a.size() }
func (a *sample) variance() float64 { return a.squares / a.size() }

func newSample(sorted []float64) sample {
	a := sample{sorted: sorted, prefixSums: make([]float64, len(sorted)+1)}
	for i, x := range sorted {
		a.prefixSums[i+1] = a.prefixSums[i] + x
	}
	mean := a.mean()
	for _, x := range sorted {
		a.squares += (x - mean) * (x - mean)
	}
	return a
}

// distances sums the absolute differences of all pairs across two samples, with
// one search of the larger for each level of the smaller.
func distances(a, b *sample) (sum float64) {
	if len(a.sorted) > len(b.sorted) {
		a, b = b, a
	}
	for _, x := range a.sorted {
		i, _ := slices.BinarySearch(b.sorted, x)
		sum += x*(2*float64(i)-b.size()) + b.prefixSums[len(b.sorted)] - 2*b.prefixSums[i]
	}
	return sum
}

// quality is how well regions fit one tick. What cannot be measured is NaN.
type quality struct {
	within, total float64 // squared errors about the regions' means, and about the mean of all
	cut           float64
	ans           float64
	intra, inter  float64
}

// hundredths in a level. Sums are taken in them, where they are exact.
const hundredths = 100

func (now *snapshot) quality(r regions) quality {
	all, each := make([]float64, len(now.sorted)), make([][]float64, len(r.ids))
	for i, s := range now.sorted {
		all[i] = float64(now.levels[s])
		each[r.of[s]] = append(each[r.of[s]], all[i])
	}
	q := quality{total: newSample(all).squares}
	samples := make([]sample, len(each))
	var ans, intra, inter average
	for i := range samples {
		samples[i] = newSample(each[i])
		if a := &samples[i]; a.size() > 0 {
			q.within += a.squares
			intra.add(distances(a, a) / max(1, a.size()*(a.size()-1)))
		}
	}

	var neighbours [][2]int32
	neighbours, q.cut = borders(now.roads, r)
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(samples))
	for _, pair := range neighbours {
		a, b := &samples[pair[0]], &samples[pair[1]]
		if a.size() == 0 || b.size() == 0 {
			continue
		}
		inter.add(distances(a, b) / (a.size() * b.size()))
		gap := a.mean() - b.mean()
		for _, i := range pair { // the paper's Equation 4, by moments
			nearest[i] = min(nearest[i], a.variance()+b.variance()+gap*gap)
		}
	}
	for i, across := range nearest {
		if across == 0 {
			ans.add(1) // uniform, and the same as a neighbour: no better apart than together
		} else if !math.IsInf(across, 1) {
			ans.add(2 * samples[i].variance() / across)
		}
	}
	q.ans, q.intra, q.inter = ans.value(), intra.value()/hundredths, inter.value()/hundredths
	return q
}

// borders returns the pairs of regions that are neighbours, and the share of
// adjacent pairs of segments that lie across them.
func borders(g *road.Graph, r regions) (neighbours [][2]int32, cut float64) {
	var ends, across float64
	seen := map[[2]int32]bool{}
	for s, a := range r.of {
		if a == onIsland {
			continue
		}
		for _, u := range g.Adjacent(road.Segment(s)) {
			ends++
			if pair := [2]int32{a, r.of[u]}; a < pair[1] {
				across += 2
				if !seen[pair] {
					seen[pair], neighbours = true, append(neighbours, pair)
				}
			}
		}
	}
	return neighbours, across / ends
}

// average is the mean of the numbers added, NaNs apart. Of none, it is NaN.
type average struct{ sum, count float64 }

func (a *average) add(x float64) {
	if !math.IsNaN(x) {
		a.sum, a.count = a.sum+x, a.count+1
	}
}

func (a *average) value() float64 { return a.sum / a.count }
