package logical

import "github.com/tailback/tailback/internal/graph/ward"

// churnPolicy says what it costs that a segment changes its partition.
type churnPolicy struct {
	usual, most float64 // prices, in the unit of a plan's cost
	// target is the share of segments changing partition in a tick that an operator can still
	// follow. Above it, the price rises.
	target float64
}

// Only the free partitions of aarhus reach the most: at 0.4 they explain up to 1% less, for 6% less churn. Three
// times the usual price costs the free partitions of the other sets up to 3% of the explained variance. Compact
// ones are well under their target on most sets; at double the usual price, their churn is a fifth lower.
var (
	freeChurn    = churnPolicy{usual: 0.02, most: 0.3, target: 0.04}
	compactChurn = churnPolicy{usual: 0.025, most: 0.4, target: 0.03}
)

// churnSmoothing is the weight of the latest tick in the recent churn. Half raises
// churn on grid-rush by 11% and double lowers it as much; on other sets neither has a
// clear effect.
const churnSmoothing = 0.01

// price rises with the fourth power of the recent churn, once that is above the target.
func (c churnPolicy) price(recent float64) float64 {
	excess := max(1, recent/c.target)
	return min(c.usual*excess*excess*excess*excess, c.most)
}

// churn returns the share of the measured segments whose partition the plan changes.
func (pl *plan) churn(g *Graph, p past) float64 {
	var moved, all float64
	for v, part := range pl.part {
		if part == none {
			continue
		}
		all += ward.Weight(g.tallies[v])
		if pl.continues[part] != p.previous[v] {
			moved += p.voteLead[v]
		}
	}
	return moved / all
}
