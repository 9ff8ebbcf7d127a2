package flood_test

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func TestCutOffAgreesWithAFullSearch(t *testing.T) {
	const gone = -1
	cuts := 0
	for seed, rng := range roadtest.Seeds(200) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(40)))
		labels := make([]int32, g.Len())
		for s := range labels {
			labels[s] = rng.Int32N(4) / 3
		}
		search, before := flood.New(g.Adjacent), roadtest.Pieces(g, labels)
		for v := range road.Segment(g.Len()) {
			cutOff, ok := search.CutOff(v, labels, g.Len())
			rest := slices.Clone(labels)
			rest[v] = gone
			breaks := roadtest.Pieces(g, rest)[labels[v]] > before[labels[v]]
			if !ok || breaks != (len(cutOff) > 0) {
				t.Fatalf("seed %d: without %d the region breaks: %v, but got %v, %v", seed, v, breaks, cutOff, ok)
			}
			for _, u := range cutOff {
				rest[u] = gone
			}
			if breaks {
				cuts++
				if got := roadtest.Pieces(g, rest)[labels[v]]; got != before[labels[v]] {
					t.Fatalf("seed %d: without %d and %v the region has %d pieces, want %d", seed, v, cutOff, got, before[labels[v]])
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
	if _, ok := flood.New(g.Adjacent).CutOff(0, make([]int32, g.Len()), 3); ok {
		t.Error("claimed to know the far side of a ring that it had not reached")
	}
}

func TestFillStopsAtOtherLabels(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g"))
	labels := []byte("aaaxaa")
	filled := flood.Fill([]road.Segment{5}, g.Adjacent, labels, 2, 'b')
	if string(labels) != "bbbxaa" || !slices.Equal(filled, []road.Segment{5, 2, 1, 0}) {
		t.Errorf("labels %s, filled %v", labels, filled)
	}
}
