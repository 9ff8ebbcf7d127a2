package baseline

import (
	"math"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// naiveWard prices every adjacent pair anew for each merge.
func naiveWard(g *road.Graph, levels road.Levels, k int) []int32 {
	labels := make([]int32, g.Len())
	for s := range labels {
		labels[s] = int32(s)
	}
	for count := g.Len(); count > k; count-- {
		size, sum := make([]float64, g.Len()), make([]float64, g.Len())
		for s, a := range labels {
			size[a]++
			sum[a] += float64(levels[s])
		}
		least, into, from := math.Inf(1), int32(0), int32(0)
		for s, a := range labels {
			for _, u := range g.Adjacent(road.Segment(s)) {
				b := labels[u]
				gap := sum[a]/size[a] - sum[b]/size[b]
				if cost := gap * gap * size[a] * size[b] / (size[a] + size[b]); a < b && cost < least {
					least, into, from = cost, a, b
				}
			}
		}
		for s := range labels {
			if labels[s] == from {
				labels[s] = into
			}
		}
	}
	firsts := slices.Compact(slices.Sorted(slices.Values(labels)))
	for s, a := range labels {
		labels[s] = int32(slices.Index(firsts, a))
	}
	return labels
}

func TestWardMatchesNaive(t *testing.T) {
	for seed, rng := range roadtest.Seeds(200) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(60)))
		levels := make(road.Levels, g.Len())
		for s := range levels {
			levels[s] = road.Level(rng.IntN(1e9)) // so wide that no two merges tie
		}
		k := 1 + rng.IntN(15)
		if got, want := Ward(g, levels, k), naiveWard(g, levels, k); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestWardWithTiesAndUnknownLevels(t *testing.T) {
	for seed, rng := range roadtest.Seeds(200) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(60)))
		k := 1 + rng.IntN(15)
		pieces := roadtest.Pieces(g, Ward(g, roadtest.Levels(rng, make(road.Levels, g.Len()), rng.Float64()), k))
		if want := min(max(k, g.Components()), g.Len()); len(pieces) != want {
			t.Fatalf("seed %d: %d clusters, want %d", seed, len(pieces), want)
		}
		for label := range int32(len(pieces)) {
			if pieces[label] != 1 {
				t.Fatalf("seed %d: cluster %d is in %d pieces", seed, label, pieces[label])
			}
		}
	}
}
