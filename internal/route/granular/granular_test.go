package granular

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// withRandomChanges changes a share of the costs, up or down: to nothing, to closed, and to
// so much that two in a row are no way.
func withRandomChanges(rng *rand.Rand, costs []uint32, share float64) []uint32 {
	costs = slices.Clone(costs)
	for s := range costs {
		if rng.Float64() < share {
			costs[s] = []uint32{0, 1, 1 << 30, search.Infinity, rng.Uint32N(1000)}[min(rng.IntN(12), 4)]
		}
	}
	return costs
}

// check compares the ways from one node to all others with Dijkstra's.
func check(t *testing.T, seed int, e *Engine, costs []uint32, from road.Node) {
	t.Helper()
	net := e.index.net
	plain := search.NewDijkstra(e.index.graph)
	for to := range net.NumNodes() {
		want, _ := plain.Path(costs, from, road.Node(to))
		cost, path := e.Path(from, road.Node(to))
		at, sum, joined := from, uint64(0), true
		for _, s := range path {
			at, sum, joined = net.To[s], sum+uint64(costs[s]), joined && net.From[s] == at
		}
		sound := joined && at == road.Node(to) && sum == uint64(want)
		if want == search.Infinity {
			sound = path == nil
		}
		if cost != want || !sound {
			t.Errorf("seed %d, %d to %d: %v for %d, want a way for %d", seed, from, to, path, cost, want)
			return
		}
	}
}

func TestEveryWayIsRealAndShortest(t *testing.T) {
	for seed, rng := range roadtest.Seeds(150) {
		net := roadtest.Network(rng, 1+rng.IntN(80))
		if seed%3 == 0 {
			net = roadtest.Grid(2 + rng.IntN(11))
		}
		free := withRandomChanges(rng, make([]uint32, net.NumSegments()), 1)
		// Thinned, a hierarchy this small would have one level.
		deep := prepare(net, free, cells.Louvain(cells.NewGraph(net)))
		for _, x := range []*Index{deep, Prepare(net, free)} {
			for _, share := range []float64{0.02, 0.3, 1, 0} {
				costs := withRandomChanges(rng, free, share)
				e := x.With(costs)
				for range 3 {
					check(t, seed, e, costs, road.Node(rng.IntN(net.NumNodes())))
				}
			}
		}
	}
}

func TestEnginesShareAnIndexAcrossGoroutines(t *testing.T) {
	net := roadtest.Grid(30)
	free := slices.Repeat([]uint32{500}, net.NumSegments())
	x := Prepare(net, free)
	var users sync.WaitGroup
	for seed, rng := range roadtest.Seeds(4) {
		users.Go(func() {
			costs := withRandomChanges(rng, free, 0.05)
			check(t, seed, x.With(costs), costs, road.Node(rng.IntN(net.NumNodes())))
		})
	}
	users.Wait()
}

func TestOnlyChangedCommunitiesAreMeasuredAgain(t *testing.T) {
	net := roadtest.Grid(16)
	free := slices.Repeat([]uint32{500}, net.NumSegments())
	x := prepare(net, free, cells.Louvain(cells.NewGraph(net)))
	costs, jammed := slices.Clone(free), slices.Index(x.rank, 0)
	costs[jammed] *= 5
	for l, states := range x.With(costs).states {
		for c, state := range states {
			shared := &state.across[0] == &x.free.states[l][c].across[0]
			if holds := int(x.levels[l].of[net.From[jammed]]) == c; shared == holds {
				t.Errorf("level %d, community %d: holds the jam %t, shares its costs %t", l, c, holds, shared)
			}
		}
	}
}

func TestAnEmptyNetworkHasNoCommunities(t *testing.T) {
	if x := Prepare(road.NewBuilder().Build(road.Unplaced), nil); len(x.top().communities) > 0 {
		t.Errorf("got %v", x.top().communities)
	}
}
