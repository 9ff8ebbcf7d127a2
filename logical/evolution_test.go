package logical

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tailback/tailback/road"
)

// naiveLinks tries every two regions against every two segments.
func naiveLinks(from, to []road.Block, most road.Block, joined func(p, q road.Block, s, u int) bool) []Link[road.Block] {
	var links []Link[road.Block]
	for p := road.Block(1); p <= most; p++ {
		for q := road.Block(1); q <= most; q++ {
			link := Link[road.Block]{From: p, To: q}
			for s := range from {
				for u := range to {
					if from[s] == p && to[u] == q && joined(p, q, s, u) {
						link.Weight++
					}
				}
			}
			if link.Weight > 0 {
				links = append(links, link)
			}
		}
	}
	return links
}

func TestLinksFollowTheDefinitionOfTheEvolutionGraph(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for range 200 {
		b, most := road.NewBuilder(), 1+random.IntN(6)
		var before, after []road.Block
		for s := range 1 + random.IntN(30) {
			from, to := b.Node(strconv.Itoa(random.IntN(12))), b.Node(strconv.Itoa(random.IntN(12)))
			if _, err := b.Add(road.Link{ID: strconv.Itoa(s), From: from, To: to}); err != nil {
				t.Fatal(err)
			}
			before, after = append(before, road.Block(random.IntN(most+1))), append(after, road.Block(random.IntN(most+1)))
		}
		net := b.Build(road.Unplaced)
		neighbours := func(p, q road.Block, s, u int) bool {
			return p < q && (net.To[s] == net.From[u] || net.To[u] == net.From[s])
		}
		if got, want := SpatialLinks(road.NewGraph(net), before), naiveLinks(before, before, road.Block(most), neighbours); !slices.Equal(got, want) {
			t.Fatalf("spatial links of %v: got %v, want %v", before, got, want)
		}
		same := func(_, _ road.Block, s, u int) bool { return s == u }
		if got, want := TemporalLinks(before, after), naiveLinks(before, after, road.Block(most), same); !slices.Equal(got, want) {
			t.Fatalf("temporal links from %v to %v: got %v, want %v", before, after, got, want)
		}
	}
}

func ExampleTemporalLinks() {
	before, after := []road.Block{1, 1, 1, 2}, []road.Block{1, 1, 2, 2}
	for _, l := range TemporalLinks(before, after) {
		fmt.Printf("block %d passes %d to block %d\n", l.From, l.Weight, l.To)
	}
	// Output:
	// block 1 passes 2 to block 1
	// block 1 passes 1 to block 2
	// block 2 passes 1 to block 2
}
