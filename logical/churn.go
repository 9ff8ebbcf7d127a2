package logical

import "github.com/tailback/tailback/internal/graph/ward"

const (
	// churnTarget is the share of segments changing partition in a tick that an operator
	// can still follow. Above it, the price of churn rises. Half lowers churn by 30% on
	// melbourne-2013 and grid-rush, for up to 2% of the explained variance; double raises
	// it by up to 11%.
	churnTarget = 0.04
	// churnSmoothing is the weight of the latest tick in the recent churn. Half raises
	// churn on grid-rush by 11% and double lowers it as much; on other sets neither has a
	// clear effect.
	churnSmoothing = 0.01
	// maxPriceFactor is the most that the price is multiplied by. Only aarhus reaches it.
	// There, half gives 3% more explained variance for 42% more churn, and double gives 7%
	// less for 35% less.
	maxPriceFactor = 8
)

// churnPrice returns the price of one segment changing its partition. It rises with
// the fourth power of the recent churn, once that is above the target.
func churnPrice(recent float64) float64 {
	excess := max(1, recent/churnTarget)
	return churnWeight * min(excess*excess*excess*excess, maxPriceFactor)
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
