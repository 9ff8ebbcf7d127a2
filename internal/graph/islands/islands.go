// Package islands decides which components of the road graph get partitions. Those
// that do are the mainland, and the others are islands.
package islands

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// Component describes one connected component of the road graph.
type Component struct {
	Tally       road.Tally
	MaxParts    int  // how many partitions it could be cut into, such as its number of blocks
	WasMainland bool // it had a partition in the last tick
}

// weight counts double for a component that had a partition, so that one near the
// limit does not gain and lose it in turn.
func (c Component) weight() float64 {
	if c.WasMainland {
		return 2 * ward.Weight(c.Tally)
	}
	return ward.Weight(c.Tally)
}

// Mainland reports for each component whether it gets a partition. The k largest by
// measured segments do, if they hold at least 1 ÷ 2k of all the measured segments,
// or if the larger ones cannot be cut into k partitions without them.
func Mainland(components []Component, k int) []bool {
	var total float64
	order := make([]int, len(components))
	for i, c := range components {
		order[i], total = i, total+ward.Weight(c.Tally)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(components[b].weight(), components[a].weight()) })

	mainland, parts := make([]bool, len(components)), 0
	for _, i := range order[:min(k, len(order))] {
		if parts >= k && components[i].weight() < total/float64(2*k) {
			break
		}
		mainland[i], parts = true, parts+components[i].MaxParts
	}
	return mainland
}
