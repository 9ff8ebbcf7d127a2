package evaluate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

func near(a, b float64) bool {
	return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-9*max(1, math.Abs(b))
}

// randomSnapshot has unknown levels, and makes every third component an island.
func randomSnapshot(rng *rand.Rand) *snapshot {
	g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(30)))
	partitions := make([]logical.Partition, g.Len())
	for s := range partitions {
		partitions[s] = logical.Partition((g.Component(road.Segment(s)) + 1) % 3)
	}
	return newSnapshot(g, roadtest.Levels(rng, make(road.Levels, g.Len()), rng.Float64()), partitions)
}

const mostLabels = 5

func randomLabels(rng *rand.Rand, n int) []int32 {
	labels, k := make([]int32, n), 1+rng.Int32N(mostLabels)
	for s := range labels {
		labels[s] = rng.Int32N(k)
	}
	return labels
}

// naiveQuality follows the definitions, pair by pair.
func naiveQuality(now *snapshot, labels []int32) quality {
	var absolute, squared [mostLabels][mostLabels]average
	var adjacent [mostLabels][mostLabels]bool
	var cut, ans, intra, inter, all average
	var each [mostLabels]average
	for s, a := range labels {
		for u, b := range labels {
			if !now.onMainland[s] || !now.onMainland[u] {
				continue
			}
			if slices.Contains(now.roads.Adjacent(road.Segment(s)), road.Segment(u)) {
				adjacent[a][b] = a != b
				cut.add(min(1, math.Abs(float64(a-b))))
			}
			gap := now.levels[s].Float() - now.levels[u].Float()
			squared[a][b].add(gap * gap)
			if s != u {
				absolute[a][b].add(math.Abs(gap))
			}
		}
		all.add(now.mainlandLevels[s].Float())
		each[a].add(now.mainlandLevels[s].Float())
	}
	var q quality
	for s, level := range now.mainlandLevels {
		if level.Known() {
			within, total := hundredths*(level.Float()-each[labels[s]].value()), hundredths*(level.Float()-all.value())
			q.within, q.total = q.within+within*within, q.total+total*total
		}
	}
	for a := range mostLabels {
		if each[a].count == 0 {
			continue
		}
		intra.add(absolute[a][a].sum / max(1, absolute[a][a].count))
		var across []float64
		for b := range mostLabels {
			if adjacent[a][b] && each[b].count > 0 {
				inter.add(absolute[a][b].value())
				across = append(across, squared[a][b].value())
			}
		}
		if slices.Contains(across, 0) {
			ans.add(1)
		} else if len(across) > 0 {
			ans.add(squared[a][a].value() / slices.Min(across))
		}
	}
	q.cut, q.ans, q.intra, q.inter = cut.value(), ans.value(), intra.value(), inter.value()
	return q
}

func TestQualityMatchesNaive(t *testing.T) {
	figures := func(q quality) []float64 { return []float64{q.within, q.total, q.cut, q.ans, q.intra, q.inter} }
	for seed, rng := range roadtest.Seeds(300) {
		now := randomSnapshot(rng)
		labels := randomLabels(rng, len(now.levels))
		if got, want := now.quality(now.regions(labels)), naiveQuality(now, labels); !slices.EqualFunc(figures(got), figures(want), near) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestChurnAndPurityMatchNaive(t *testing.T) {
	for seed, rng := range roadtest.Seeds(300) {
		now := randomSnapshot(rng)
		before, after := randomLabels(rng, len(now.levels)), randomLabels(rng, len(now.levels))
		share := func(holds func(a, b int32) bool) float64 {
			var held, all float64
			for s, onMainland := range now.onMainland {
				if onMainland {
					all++
					if holds(before[s], after[s]) {
						held++
					}
				}
			}
			return held / all
		}
		least := 1.0
		var rename func(names []int32)
		rename = func(names []int32) {
			if len(names) == mostLabels {
				least = min(least, share(func(a, b int32) bool { return names[a] != b }))
			}
			for name := range int32(mostLabels) {
				if !slices.Contains(names, name) {
					rename(append(names, name))
				}
			}
		}
		rename(nil)
		var forward, inverse float64
		for i := range int32(mostLabels) {
			var row, column float64
			for j := range int32(mostLabels) {
				row = max(row, share(func(a, b int32) bool { return a == i && b == j }))
				column = max(column, share(func(a, b int32) bool { return a == j && b == i }))
			}
			forward, inverse = forward+row, inverse+column
		}
		a, b := now.regions(before), now.regions(after)
		got := []float64{churn(a, b, true), churn(a, b, false), purity(a, b)}
		want := []float64{share(func(a, b int32) bool { return a != b }), least, 2 / (1/forward + 1/inverse)}
		if !slices.EqualFunc(got, want, near) {
			t.Fatalf("seed %d: churn, matched churn and FP are %v, want %v", seed, got, want)
		}
	}
}
