package live

import (
	"math/rand/v2"
	"testing"

	"github.com/tailback/tailback/fixtures"
)

func TestSegmentsAreFoundInAnyOrder(t *testing.T) {
	net, random := fixtures.NewCity(50, 1).Network, rand.New(rand.NewPCG(1, 2))
	finder, ids := newSegmentFinder(net), append([]string{"", "unknown"}, net.SegmentIDs...)
	for round := range 20 {
		if round%3 == 2 {
			random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
		}
		for _, id := range ids {
			got, found := finder.find([]byte(id))
			if want, exists := net.Segment(id); got != want || found != exists {
				t.Fatalf("%q is segment %d, %v; want %d, %v", id, got, found, want, exists)
			}
		}
	}
}
