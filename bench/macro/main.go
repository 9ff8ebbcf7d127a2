// Macro measures routing by macronodes, and prints Markdown tables: the paper's
// Table 1 beside a rerun of its experiment and, given a network, the error and
// time on that at free flow.
//
//	macro [NETWORK]
package main

import (
	"log"
	"os"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 {
		log.Fatal("usage: macro [NETWORK]")
	}
	if err := table1(); err != nil {
		log.Fatal(err)
	}
	if len(os.Args) == 2 {
		if err := onNetwork(os.Args[1]); err != nil {
			log.Fatal(err)
		}
	}
}

func prepareExact(net *road.Network) *cch.Topology {
	return cch.Prepare(net, cells.Dissect(cells.NewGraph(net)))
}

// relativeError is the paper's measure: the sum of all errors over the sum of all
// least costs. Pairs with no way are left out.
func relativeError(got, least [][]uint32) float64 {
	var excess, total float64
	for i, row := range least {
		for j, cost := range row {
			if cost != cch.Infinity {
				excess, total = excess+float64(got[i][j])-float64(cost), total+float64(cost)
			}
		}
	}
	return excess / total
}
