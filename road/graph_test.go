package road_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tailback/tailback/road"
)

// randomNetwork may be empty, and has loops, parallel segments, islands and
// passages.
func randomNetwork(t *testing.T, r *rand.Rand) *road.Network {
	b := road.NewBuilder()
	nodes, segments := 1+r.IntN(20), r.IntN(25)
	node := func() road.Node { return b.Node(strconv.Itoa(r.IntN(nodes))) }
	for s := range segments {
		mustAdd(t, b, road.Link{ID: strconv.Itoa(s), From: node(), To: node()})
	}
	for range r.IntN(1 + segments/3) {
		b.Pass(road.Segment(r.IntN(segments)), road.Segment(r.IntN(segments)))
	}
	return b.Build(road.Unplaced)
}

// naiveNeighbors tries every other segment.
func naiveNeighbors(n *road.Network, s road.Segment) (next, adjacent []road.Segment) {
	passes := func(a, b road.Segment) bool {
		return a != b && (n.To[a] == n.From[b] || slices.Contains(n.Passages, [2]road.Segment{a, b}))
	}
	for u := range road.Segment(n.NumSegments()) {
		if passes(s, u) {
			next = append(next, u)
		}
		if passes(s, u) || passes(u, s) {
			adjacent = append(adjacent, u)
		}
	}
	return next, adjacent
}

// naiveFirsts returns the first segment of each segment's component.
func naiveFirsts(n *road.Network) []int {
	first := make([]int, n.NumSegments())
	for s := range first {
		first[s] = s
	}
	for changed := true; changed; {
		changed = false
		for s := range first {
			_, adjacent := naiveNeighbors(n, road.Segment(s))
			for _, u := range adjacent {
				if first[u] < first[s] {
					first[s], changed = first[u], true
				}
			}
		}
	}
	return first
}

func TestGraphAgainstNaive(t *testing.T) {
	for seed := range uint64(300) {
		n := randomNetwork(t, rand.New(rand.NewPCG(seed, 0)))
		g, first := road.NewGraph(n), naiveFirsts(n)
		components := slices.Compact(slices.Sorted(slices.Values(first)))
		if g.Len() != n.NumSegments() || g.Components() != len(components) {
			t.Fatalf("seed %d: %d segments in %d components, want %d in %d", seed, g.Len(), g.Components(), n.NumSegments(), len(components))
		}
		for s := range road.Segment(g.Len()) {
			next, adjacent := naiveNeighbors(n, s)
			if !slices.Equal(g.Next(s), next) || !slices.Equal(g.Adjacent(s), adjacent) {
				t.Fatalf("seed %d, segment %d: next %v and adjacent %v, want %v and %v", seed, s, g.Next(s), g.Adjacent(s), next, adjacent)
			}
			if want := slices.Index(components, first[s]); g.Component(s) != want {
				t.Fatalf("seed %d, segment %d: component %d, want %d", seed, s, g.Component(s), want)
			}
		}
	}
}
