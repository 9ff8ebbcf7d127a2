package strong

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// reachable is the naive version: it follows every open segment until none adds a node.
func reachable(net *road.Network, open func(road.Segment) bool, from int) []bool {
	reached := make([]bool, net.NumNodes())
	reached[from] = true
	for grew := true; grew; {
		grew = false
		for s := range road.Segment(net.NumSegments()) {
			if open(s) && reached[net.From[s]] && !reached[net.To[s]] {
				reached[net.To[s]], grew = true, true
			}
		}
	}
	return reached
}

func TestNodesShareAComponentIfEachReachesTheOther(t *testing.T) {
	for seed, rng := range roadtest.Seeds(100) {
		net := roadtest.Network(rng, 1+rng.IntN(40))
		order := rng.Perm(net.NumSegments())
		open := func(s road.Segment) bool { return order[s]%5 != 0 }
		component, sizes := Components(net, open)

		reaches, counted := make([][]bool, net.NumNodes()), make([]int, len(sizes))
		for a := range reaches {
			reaches[a] = reachable(net, open, a)
			counted[component[a]]++
			for b := range a {
				if want := reaches[a][b] && reaches[b][a]; want != (component[a] == component[b]) {
					t.Fatalf("seed %d: nodes %d and %d are in components %d and %d; each reaches the other: %t", seed, a, b, component[a], component[b], want)
				}
			}
		}
		if !slices.Equal(sizes, counted) || slices.Contains(sizes, 0) {
			t.Fatalf("seed %d: sizes %v, counted %v", seed, sizes, counted)
		}
	}
}
