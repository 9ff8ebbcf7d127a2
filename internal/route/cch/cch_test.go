package cch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// bellmanFord is the naive version, to compare with.
func bellmanFord(net *road.Network, costs []uint32, from road.Node) []uint32 {
	least := slices.Repeat([]uint32{Infinity}, net.NumNodes())
	least[from] = 0
	for again := true; again; {
		again = false
		for s, cost := range costs {
			if offer := least[net.From[s]] + cost; offer < least[net.To[s]] {
				least[net.To[s]], again = offer, true
			}
		}
	}
	return least
}

func withRandomChanges(rng *rand.Rand, costs []uint32, share float64) []uint32 {
	costs = slices.Clone(costs)
	for s := range costs {
		if rng.Float64() < share {
			costs[s] = []uint32{0, 1, rng.Uint32N(10), rng.Uint32N(1000), rng.Uint32N(1000), Infinity}[rng.IntN(6)]
		}
	}
	return costs
}

func TestEveryAnswerIsExactAfterUpdates(t *testing.T) {
	for seed, rng := range roadtest.Seeds(100) {
		net := roadtest.Network(rng, 1+rng.IntN(40))
		if seed%5 == 0 {
			net = roadtest.Grid(2 + rng.IntN(5))
		}
		nodes := cells.Dissect(cells.NewGraph(net))
		if seed%3 == 0 {
			rng.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
		}
		topology, costs := Prepare(net, nodes), withRandomChanges(rng, make([]uint32, net.NumSegments()), 1)
		m, s := topology.Customize(costs), topology.NewSearcher()
		for range 4 {
			old, kept := m, slices.Clone(m.arcs)
			costs = withRandomChanges(rng, costs, rng.Float64()*rng.Float64())
			m = m.Update(costs)
			if !slices.Equal(m.arcs, topology.Customize(costs).arcs) || !slices.Equal(old.arcs, kept) {
				t.Fatalf("seed %d: an update differs from customizing afresh, or changed the old metric", seed)
			}
			table := s.Table(m, nodes, nodes)
			for i, from := range nodes {
				want := bellmanFord(net, costs, from)
				for j, to := range nodes {
					cost, path := s.Path(m, from, to)
					if cost != want[to] || s.Cost(m, from, to) != cost || table[i][j] != cost {
						t.Fatalf("seed %d, %d to %d: path %d, table %d, want %d", seed, from, to, cost, table[i][j], want[to])
					}
					at, sum := from, uint32(0)
					for _, segment := range path {
						if net.From[segment] != at {
							t.Fatalf("seed %d: the path %v is broken", seed, path)
						}
						at, sum = net.To[segment], sum+costs[segment]
					}
					if cost < Infinity && (at != to || sum != cost) {
						t.Fatalf("seed %d: the path %v ends at %d for %d, want %d for %d", seed, path, at, sum, to, cost)
					}
				}
			}
		}
	}
}
