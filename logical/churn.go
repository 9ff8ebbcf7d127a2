package logical

import "github.com/tailback/tailback/internal/graph/ward"

const (
	// churnTarget is the churn that an operator can follow. Where ticks are far apart
	// or a network has few ways round, the usual price allows much more.
	churnTarget = 0.04
	// churnSmoothing is the weight of the latest tick in the recent churn.
	churnSmoothing = 0.01
	// maxPriceFactor is the most that the price is multiplied by.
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
