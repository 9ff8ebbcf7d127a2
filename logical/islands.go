package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
)

// claim is a component's claim to a partition.
type claim struct {
	component int32
	blocks    int
	bulk      float64
	holds     bool // it had one in the last tick
}

// weight favours a component that holds a partition, so that one near the limit
// does not gain and lose it by turns.
func (c claim) weight() float64 {
	if c.holds {
		return 2 * c.bulk
	}
	return c.bulk
}

// mainland reports for each vertex whether its component earns a partition; the
// others are islands. The k largest components do, by measured segments, if they
// hold at least half of what an even share would be, or if their blocks are
// needed to make up k.
func mainland(g *Graph, k int, p past) []bool {
	claims := make([]claim, slices.Max(g.component)+1)
	var total float64
	for v, component := range g.component {
		c, bulk := &claims[component], ward.Bulk(g.tallies[v])
		*c = claim{component, c.blocks + 1, c.bulk + bulk, c.holds || p.home[v] != none}
		total += bulk
	}
	slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(b.weight(), a.weight()) })

	earns := make([]bool, len(claims))
	blocks := 0
	for _, c := range claims[:min(k, len(claims))] {
		if blocks >= k && c.weight() < total/float64(2*k) {
			break
		}
		earns[c.component], blocks = true, blocks+c.blocks
	}
	onMainland := make([]bool, len(g.component))
	for v, component := range g.component {
		onMainland[v] = earns[component]
	}
	return onMainland
}
