package search

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

type searcher interface {
	Path(costs []uint32, from, to road.Node) (uint32, []road.Segment)
}

// bellmanFord is the naive version, to compare with.
func bellmanFord(net *road.Network, costs []uint32, from road.Node) []uint32 {
	least := slices.Repeat([]uint32{Infinity}, net.NumNodes())
	least[from] = 0
	for range least {
		for s, cost := range costs {
			least[net.To[s]] = min(least[net.To[s]], least[net.From[s]]+cost)
		}
	}
	return least
}

// walk returns the cost of a path, or -1 if it does not join the two nodes.
func walk(net *road.Network, costs []uint32, from, to road.Node, path []road.Segment) (sum int64) {
	for _, s := range path {
		if net.From[s] != from {
			return -1
		}
		from, sum = net.To[s], sum+int64(costs[s])
	}
	if from != to {
		return -1
	}
	return sum
}

func raised(rng *rand.Rand, costs []uint32) []uint32 {
	costs = slices.Clone(costs)
	for s := range costs {
		costs[s] = min(Infinity, costs[s]+[]uint32{0, 0, 1, rng.Uint32N(50), rng.Uint32N(50), 1 << 30, Infinity}[rng.IntN(7)])
	}
	return costs
}

// placedGrid is a grid whose nodes lie a unit apart in a space.
func placedGrid(side int, space road.Space) *road.Network {
	net := roadtest.Grid(side)
	net.Space = space
	for x := range side {
		for y := range side {
			v, _ := net.Node(fmt.Sprintf("%d,%d", x, y))
			net.Points[v] = orb.Point{float64(x), float64(y)}
		}
	}
	return net
}

func TestEverySearchIsExact(t *testing.T) {
	for seed, rng := range roadtest.Seeds(90) {
		net, least := roadtest.Network(rng, 1+rng.IntN(30)), uint32(0)
		if seed%3 == 0 {
			net, least = placedGrid(2+rng.IntN(4), []road.Space{road.Degrees, road.Projected}[seed%2]), 100
		}
		free := raised(rng, slices.Repeat([]uint32{least}, net.NumSegments()))
		if len(free) > 0 {
			free[rng.IntN(len(free))] = 0
		}
		g := NewGraph(net)
		d := NewDijkstra(g)
		searchers := []searcher{d, NewAStar(g, free), NewALT(g, free, rng.IntN(12))}
		for _, costs := range [][]uint32{free, raised(rng, free)} {
			for from := range road.Node(net.NumNodes()) {
				all := bellmanFord(net, costs, from)
				for to, want := range all {
					for _, s := range searchers {
						cost, path := s.Path(costs, from, road.Node(to))
						if cost != want || cost < Infinity && walk(net, costs, from, road.Node(to), path) != int64(want) {
							t.Fatalf("seed %d, %T, %d to %d: %v for %d, want %d", seed, s, from, to, path, cost, want)
						}
					}
				}
			}
		}
	}
}

func TestGuidanceNarrowsTheSearch(t *testing.T) {
	net := placedGrid(30, road.Projected)
	g, costs := NewGraph(net), slices.Repeat([]uint32{100}, net.NumSegments())
	costs[0] = 0 // must not blind A*
	from, _ := net.Node("5,15")
	to, _ := net.Node("25,15")
	d, star, alt := NewDijkstra(g), NewAStar(g, costs), NewALT(g, costs, 8)
	for _, s := range []searcher{d, star, alt} {
		s.Path(costs, from, to)
	}
	if plain := len(d.reached); 4*len(star.reached) > plain || 4*len(alt.reached) > plain {
		t.Errorf("Dijkstra reached %d nodes, A* %d and ALT %d", plain, len(star.reached), len(alt.reached))
	}
}
