package zoning

import (
	"net/url"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
)

func TestNeighboursAreDrawnInDifferentColours(t *testing.T) {
	o, _, err := Parse(url.Values{"max-size": {"3,20,1000,2000"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, rng := range roadtest.Seeds(30) {
		net := roadtest.Network(rng, 1+rng.IntN(200))
		z, err := Cut(net, o)
		if err != nil {
			t.Fatal(err)
		}
		levels := z.Draw().Levels
		if len(levels) == 0 || len(levels) > 3 {
			t.Fatalf("%d levels are drawn of %+v", len(levels), z.Levels)
		}
		for l, drawn := range levels {
			for s, got := range drawn.Cell {
				a, b := z.hierarchy[l][net.From[s]], z.hierarchy[l][net.To[s]]
				if a == b && got != a || a != b && (got != -1 || drawn.Colour[a] == drawn.Colour[b]) {
					t.Fatalf("level %d: a segment from cell %d to %d is in %d, between the colours %d and %d", l, a, b, got, drawn.Colour[a], drawn.Colour[b])
				}
			}
		}
	}
}
