package flood

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func TestOrphansAgreeWithAFullSearch(t *testing.T) {
	const gone = -1
	cuts := 0
	for seed, rng := range roadtest.Seeds(200) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(40)))
		labels := make([]int32, g.Len())
		for s := range labels {
			labels[s] = rng.Int32N(4) / 3
		}
		search, before := New(g.Adjacent), roadtest.Pieces(g, labels)
		for v := range road.Segment(g.Len()) {
			orphans, ok := search.Orphans(v, labels, g.Len())
			rest := slices.Clone(labels)
			rest[v] = gone
			breaks := roadtest.Pieces(g, rest)[labels[v]] > before[labels[v]]
			if !ok || breaks != (len(orphans) > 0) {
				t.Fatalf("seed %d: without %d the region breaks: %v, but got %v, %v", seed, v, breaks, orphans, ok)
			}
			for _, u := range orphans {
				rest[u] = gone
			}
			if breaks {
				cuts++
				if got := roadtest.Pieces(g, rest)[labels[v]]; got != before[labels[v]] {
					t.Fatalf("seed %d: without %d and %v the region has %d pieces, want %d", seed, v, orphans, got, before[labels[v]])
				}
			}
		}
	}
	if cuts < 100 {
		t.Fatalf("only %d vertices cut their region", cuts)
	}
}

func TestGivesUpAtTheLimit(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h h>a"))
	if _, ok := New(g.Adjacent).Orphans(0, make([]int32, g.Len()), 3); ok {
		t.Error("claimed to know the far side of a ring that it had not reached")
	}
}
