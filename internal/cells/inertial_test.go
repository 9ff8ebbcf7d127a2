package cells

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// Two squares joined by one link, and an island; the loops put the nodes in order.
func TestOSRMExample(t *testing.T) {
	net := roadtest.Parse("0>0 1>1 2>2 3>3 0=4 0=1 1=5 4=5 5=6 6=7 6=2 2=3 3=7 8>8 9>8")
	net.Space = road.Degrees
	for v := range net.Points {
		net.Points[v] = orb.Point{145 + float64(v%4)/1000, -37.8 - float64(v/4)/1000}
	}
	g := NewGraph(net)
	b := Bisect(g, 2)
	if got, want := b.Bits(), []string{"00", "01", "10", "11", "00", "01", "10", "11", "", ""}; !slices.Equal(got, want) {
		t.Errorf("bits %q, want %q", got, want)
	}
	h := b.Levels([]int{2, 4, 8})
	if want := (Hierarchy{{0, 1, 2, 3, 0, 1, 2, 3, 4, 4}, {0, 0, 1, 1, 0, 0, 1, 1, 2, 2}, {0, 0, 0, 0, 0, 0, 0, 0, 1, 1}}); !reflect.DeepEqual(h, want) {
		t.Errorf("levels %v, want %v", h, want)
	}
	if got, want := h.BorderLevels(g), []int{1, 1, 1, 1, 1, 2, 2, 1, 0, 0}; !slices.Equal(got, want) {
		t.Errorf("border levels %v, want %v", got, want)
	}
	if got, want := h.Renumber(g), []road.Node{2, 4, 5, 6, 3, 0, 1, 7, 8, 9}; !slices.Equal(got, want) {
		t.Errorf("numbers %v, want %v", got, want)
	}
}

// awkwardNetwork returns a random network whose nodes have no places, few distinct ones,
// or some of each.
func awkwardNetwork(rng *rand.Rand) *road.Network {
	net := roadtest.Network(rng, 1+rng.IntN(200))
	spots, share := 1+rng.IntN(12), []float64{0, 0.9, 1, 1}[rng.IntN(4)]
	for v := range net.Points {
		if rng.Float64() < share {
			net.Space, net.Points[v] = road.Projected, orb.Point{float64(rng.IntN(spots)), float64(rng.IntN(spots))}
		}
	}
	return net
}

// checkHierarchy holds a hierarchy to what every method promises. sizes may be nil.
func checkHierarchy(t *testing.T, g *Graph, h Hierarchy, sizes []int) {
	t.Helper()
	for l, level := range h {
		if len(level) != g.Len() {
			t.Fatalf("level %d has %d nodes of %d", l, len(level), g.Len())
		}
		members := make([][]int32, h.Cells(l))
		for v, cell := range level {
			members[cell] = append(members[cell], int32(v))
		}
		seen := make([]bool, g.Len())
		for cell, nodes := range members {
			if len(nodes) == 0 || sizes != nil && len(nodes) > sizes[l] {
				t.Fatalf("level %d: cell %d has %d nodes", l, cell, len(nodes))
			}
			reached := []int32{nodes[0]}
			seen[nodes[0]] = true
			for i := 0; i < len(reached); i++ {
				if l+1 < len(h) && h[l+1][reached[i]] != h[l+1][nodes[0]] {
					t.Fatalf("level %d: cell %d lies in two cells of the next", l, cell)
				}
				for _, u := range g.neighbors(reached[i]) {
					if !seen[u] && int(level[u]) == cell {
						seen[u], reached = true, append(reached, u)
					}
				}
			}
			if len(reached) != len(nodes) {
				t.Fatalf("level %d: cell %d is not connected", l, cell)
			}
		}
	}
}

func TestInertialCellsAreSound(t *testing.T) {
	for _, rng := range roadtest.Seeds(150) {
		g, finest := NewGraph(awkwardNetwork(rng)), 1+rng.IntN(10)
		sizes := []int{finest, finest + 1 + rng.IntN(20), 100}
		h, err := Inertial(g, sizes)
		if err != nil {
			t.Fatal(err)
		}
		checkHierarchy(t, g, h, sizes)
	}
}

// A flow is maximal, and a cut minimal, if they are of one size.
func TestFlowEqualsItsCut(t *testing.T) {
	for seed, rng := range roadtest.Seeds(200) {
		g := NewGraph(roadtest.Grid(2 + rng.IntN(12)))
		if seed%2 == 0 {
			g = NewGraph(awkwardNetwork(rng))
		}
		sides, order := slices.Repeat([]side{open}, g.Len()), rng.Perm(g.Len())
		for i := range g.Len() / (2 + rng.IntN(8)) {
			sides[order[2*i]], sides[order[2*i+1]] = left, right
		}
		ends := slices.Clone(sides)
		var f flow
		units, _ := f.maximize(g, g.twins(), sides, func(int) bool { return false })
		f.assignSides()
		cut := 0
		for v := range int32(g.Len()) {
			var out int
			for arc := g.start[v]; arc < g.start[v+1]; arc++ {
				out += int(f.carried[arc])
				if sides[v] == left && sides[g.to[arc]] == right {
					cut++
				}
			}
			if ends[v] == open && out != 0 || ends[v] != open && sides[v] != ends[v] {
				t.Fatalf("seed %d: vertex %d leaks %d or changed side", seed, v, out)
			}
		}
		if cut != units {
			t.Fatalf("seed %d: a flow of %d and a cut of %d", seed, units, cut)
		}
	}
}

func TestInertialIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	g := NewGraph(fixtures.NewCity(20_000, 1).Network)
	alone := Bisect(g, 200).Bits()
	runtime.GOMAXPROCS(5)
	if !slices.Equal(Bisect(g, 200).Bits(), alone) {
		t.Error("five cores cut otherwise than one")
	}
}

func TestWithoutCoordinatesAGridIsStillCutStraight(t *testing.T) {
	g := NewGraph(roadtest.Grid(20))
	h, _ := Inertial(g, []int{399})
	if borders := slices.DeleteFunc(h.BorderLevels(g), func(n int) bool { return n == 0 }); len(borders) > 2*21 {
		t.Errorf("%d border nodes, where a straight cut has 40", len(borders))
	}
}

func TestImpossibleSizes(t *testing.T) {
	for _, sizes := range [][]int{nil, {0}, {4, 4}, {8, 4}} {
		if _, err := Inertial(NewGraph(roadtest.Grid(2)), sizes); err == nil {
			t.Errorf("sizes %v were accepted", sizes)
		}
	}
}
