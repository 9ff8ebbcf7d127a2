package logical

import "github.com/tailback/tailback/internal/graph/ward"

const (
	// calmShare is the churn that an operator can follow. Where ticks are far apart
	// or a network has few ways round, the usual price allows much more.
	calmShare = 0.04
	// churnMemory is the weight of the latest tick in the recent churn.
	churnMemory = 0.01
	// dearest is the most that the price is multiplied by.
	dearest = 8
)

// churnPrice returns the price of one segment changing its partition. It rises
// steeply once the recent churn is no longer calm.
func churnPrice(recent float64) float64 {
	excess := max(1, recent/calmShare)
	return churnWeight * min(excess*excess*excess*excess, dearest)
}

// churn returns the share of the measured segments that the plan takes from their
// homes.
func (pl *plan) churn(g *Graph, p past) float64 {
	var moved, all float64
	for v, part := range pl.part {
		if part == none {
			continue
		}
		if all += ward.Bulk(g.tallies[v]); pl.heirOf[part] != p.home[v] {
			moved += p.stake[v]
		}
	}
	return moved / all
}
