package macro

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// shortest is the oracle: it relaxes every segment until none improves.
func shortest(net *road.Network, costs []uint32, from road.Node) []uint32 {
	least := slices.Repeat([]uint32{cch.Infinity}, net.NumNodes())
	least[from] = 0
	for changed := true; changed; {
		changed = false
		for s, cost := range costs {
			if c := uint64(least[net.From[s]]) + uint64(cost); c < uint64(least[net.To[s]]) {
				least[net.To[s]], changed = uint32(c), true
			}
		}
	}
	return least
}

// randomCosts closes a tenth of the segments and makes a fifth free.
func randomCosts(rng *rand.Rand, net *road.Network, most uint32) []uint32 {
	costs := make([]uint32, net.NumSegments())
	for s := range costs {
		if kind := rng.IntN(10); kind == 0 {
			costs[s] = cch.Infinity
		} else if kind > 2 {
			costs[s] = rng.Uint32N(most)
		}
	}
	return costs
}

func allNodes(net *road.Network) []road.Node {
	nodes := make([]road.Node, net.NumNodes())
	for v := range nodes {
		nodes[v] = road.Node(v)
	}
	return nodes
}

// checkPair holds one table entry to its path, the least cost and the bound.
func checkPair(e *Engine, from, to road.Node, entry, least uint32) error {
	cost, path := e.Path(from, to)
	bound := e.Bound(from, to)
	if cost != entry || (cost == cch.Infinity) != (least == cch.Infinity) {
		return fmt.Errorf("the table has %d and the path %d; the least is %d", entry, cost, least)
	}
	if cost == cch.Infinity {
		if path != nil || bound != 0 {
			return fmt.Errorf("no way, but path %v and bound %d", path, bound)
		}
		return nil
	}
	at, total, inside := from, uint64(0), uint32(0)
	for _, s := range path {
		if e.net.From[s] != at || e.costs[s] == cch.Infinity {
			return fmt.Errorf("path %v is broken or closed at %d", path, s)
		}
		if e.top.vertex[at] == e.top.vertex[e.net.To[s]] {
			inside += e.costs[s]
		}
		at, total = e.net.To[s], total+uint64(e.costs[s])
	}
	switch {
	case at != to || total != uint64(cost):
		return fmt.Errorf("path %v ends at %d and costs %d, not %d", path, at, total, cost)
	case cost-least > bound || bound > cost:
		return fmt.Errorf("cost %d, least %d, but bound %d", cost, least, bound)
	case e.plain && bound != inside && cost != least:
		return fmt.Errorf("bound %d, but %d is spent within macronodes", bound, inside)
	}
	return nil
}

func TestEveryPairIsARealPathWithinItsBound(t *testing.T) {
	approximate := 0
	for seed, rng := range roadtest.Seeds(240) {
		net := roadtest.Network(rng, 1+rng.IntN(50))
		if seed%5 == 0 {
			net = roadtest.Grid(2 + rng.IntN(6))
		}
		// The largest costs make detours overflow where shortest ways do not.
		costs := randomCosts(rng, net, []uint32{3, 1000, cch.Infinity / 2}[rng.IntN(3)])
		o := Options{Levels: 2 + rng.IntN(3), Plain: rng.IntN(2) == 0}
		e, nodes := Prepare(net, o).With(costs), allNodes(net)
		for from, row := range e.Table(nodes, nodes) {
			for to, least := range shortest(net, costs, nodes[from]) {
				if err := checkPair(e, nodes[from], nodes[to], row[to], least); err != nil {
					t.Fatalf("seed %d, %+v, %d to %d: %v", seed, o, from, to, err)
				}
				if row[to] > least {
					approximate++
				}
			}
		}
	}
	if approximate == 0 {
		t.Error("every answer was exact, so no bound was put to the test")
	}
}

func TestScenarios(t *testing.T) {
	const half = cch.Infinity / 2
	for _, c := range []struct {
		name, roads  string
		cells        []int32
		costs        []uint32
		from, to     road.Node
		plain, bound uint32 // by the published method
		best         uint32
	}{
		{"a one-way street inside a cell", "a>b b>c c>a", []int32{0, 0, 1}, []uint32{1, 2, 3}, 1, 0, 5, 0, 5},
		{"a closure inside a cell", "a=b b>c c>a", []int32{0, 0, 1}, []uint32{1, cch.Infinity, 2, 3}, 1, 0, 5, 0, 5},
		{"a slow town and its bypass", "a>b b=c c>d a>d", []int32{0, 1, 1, 2}, []uint32{1, 50, 50, 1, 9}, 0, 3, 52, 50, 9},
		{"a detour too dear to count", "a>b b=c c>d a>d", []int32{0, 1, 1, 2}, []uint32{9, 2 * half, 1, 1, half}, 0, 3, half, 0, half},
	} {
		net := roadtest.Parse(c.roads)
		e := Prepare(net, Options{Cells: cells.Hierarchy{c.cells}, Plain: true}).With(c.costs)
		plain, _ := e.Path(c.from, c.to)
		best, _ := Prepare(net, Options{Cells: cells.Hierarchy{c.cells}}).With(c.costs).Path(c.from, c.to)
		if bound := e.Bound(c.from, c.to); plain != c.plain || bound != c.bound || best != c.best {
			t.Errorf("%s: plain %d, bound %d, best %d; want %d, %d, %d", c.name, plain, bound, best, c.plain, c.bound, c.best)
		}
	}
}

func TestNeverWorseThanPlainOnTwoLevels(t *testing.T) {
	net := roadtest.Grid(9)
	nodes := allNodes(net)
	for seed, rng := range roadtest.Seeds(10) {
		costs := randomCosts(rng, net, 1000)
		plain := Prepare(net, Options{Plain: true}).With(costs).Table(nodes, nodes)
		for from, row := range Prepare(net, Options{}).With(costs).Table(nodes, nodes) {
			for to, cost := range row {
				if cost > plain[from][to] {
					t.Fatalf("seed %d, %d to %d: %d, but plain %d", seed, from, to, cost, plain[from][to])
				}
			}
		}
	}
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	net := roadtest.Grid(14)
	nodes, costs := allNodes(net), randomCosts(rand.New(rand.NewPCG(1, 1)), net, 4)
	want := Prepare(net, Options{Levels: 3}).With(costs).Table(nodes, nodes)
	runtime.GOMAXPROCS(5)
	e := Prepare(net, Options{Levels: 3}).With(costs)
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			if !reflect.DeepEqual(e.Table(nodes, nodes), want) {
				t.Error("five cores give another table than one")
			}
		})
	}
	callers.Wait()
}

func TestTopTableStaysWithinItsLimit(t *testing.T) {
	const last = 1200
	var roads strings.Builder
	for v := range last { // one way, so that every node is a macronode
		fmt.Fprintf(&roads, "%d>%d ", v, v+1)
	}
	net := roadtest.Parse(roads.String())
	e := Prepare(net, Options{}).With(slices.Repeat([]uint32{1}, last))
	kept := 0
	for from, row := range e.Table(allNodes(net), []road.Node{last}) {
		if int(row[0]) != last-from {
			t.Fatalf("from %d: cost %d, want %d", from, row[0], last-from)
		}
		if trees := e.rows[from].Load(); trees != nil {
			kept += len(*trees) * e.Macronodes()
		}
	}
	if kept == 0 || kept > maxCachedEntries {
		t.Errorf("%d entries kept; want some, and at most %d", kept, maxCachedEntries)
	}
}

func TestEmptyNetwork(t *testing.T) {
	if table := Prepare(road.NewBuilder().Build(road.Unplaced), Options{}).With(nil).Table(nil, nil); len(table) != 0 {
		t.Errorf("got %v", table)
	}
}

func TestCellSizes(t *testing.T) {
	for _, c := range []struct {
		nodes, levels int
		want          []int
	}{{625, 0, []int{25}}, {40_000, 3, []int{35, 1225}}, {900_000, 0, []int{97, 9409}}, {10, 99, []int{2, 4, 8}}} {
		if got := cellSizes(c.nodes, c.levels); !slices.Equal(got, c.want) {
			t.Errorf("%d nodes on %d levels: %v, want %v", c.nodes, c.levels, got, c.want)
		}
	}
}
