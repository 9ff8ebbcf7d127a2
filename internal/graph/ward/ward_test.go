package ward

import (
	"math"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func withBorders(roads *road.Graph, group []int32, groups int) *Graph {
	g := &Graph{}
	g.Reset(groups)
	g.FindBorders(roads, group)
	return g
}

func TestBordersFollowMovesAndMerges(t *testing.T) {
	const groups = 8
	for seed, rng := range roadtest.Seeds(100) {
		roads := road.NewGraph(roadtest.Network(rng, 30))
		group := make([]int32, roads.Len())
		g, moves := withBorders(roads, group, groups), new(Moves)
		for range 100 {
			s, to := rng.IntN(len(group)), rng.Int32N(groups)
			switch from := group[s]; {
			case from == to:
			case rng.IntN(10) > 0:
				for range []int{1, 1, 3, 20}[rng.IntN(4)] { // few are applied one by one, and many at once
					if s := rng.IntN(len(group)); group[s] != to {
						moves.Move(group, road.Segment(s), to)
					}
					to = rng.Int32N(groups)
				}
				moves.Apply(g, roads, group)
			default:
				g.Merge(to, from)
				for s := range group {
					if group[s] == from {
						group[s] = to
					}
				}
			}
			if want := withBorders(roads, group, groups); !slices.EqualFunc(g.Borders, want.Borders, slices.Equal) {
				t.Fatalf("seed %d: borders %v, want %v", seed, g.Borders, want.Borders)
			}
		}
	}
}

func TestSinglesEqualsFindBorders(t *testing.T) {
	for seed, rng := range roadtest.Seeds(20) {
		roads := road.NewGraph(roadtest.Network(rng, 30))
		group := make([]int32, roads.Len())
		for s := range group {
			group[s] = int32(s)
		}
		if !slices.EqualFunc(Singles(roads).Borders, withBorders(roads, group, len(group)).Borders, slices.Equal) {
			t.Fatalf("seed %d: the borders differ", seed)
		}
	}
}

func TestCostIsTheRiseInSquaredError(t *testing.T) {
	// {1, 3} and {8} have a squared error of 2 apart and of 26 together.
	a, b := road.TallyOf(1).Plus(road.TallyOf(3)), road.TallyOf(8).Plus(road.TallyOf(road.Unknown))
	if got := Cost(a, b); math.Abs(got-24) > 1e-9 {
		t.Errorf("cost %v, want 24", got)
	}
	if got := Cost(a, road.TallyOf(road.Unknown)); got != 0 {
		t.Errorf("an unknown segment costs %v, want 0", got)
	}
}

type plain struct{ *Graph }

func (p plain) Price(a int32, b Border) float64 { return Cost(p.Tallies[a], p.Tallies[b.To]) }
func (p plain) Join(a, b int32) int32           { return min(a, b) }

func TestShrinkMergesAlikeNeighboursAndStopsAtIslands(t *testing.T) {
	roads := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f x>y"))
	for count, want := range map[int][]int32{4: {0, 0, 2, 2, 4, 5}, 1: {0, 0, 0, 0, 0, 5}} {
		g := withBorders(roads, []int32{0, 1, 2, 3, 4, 5}, 6)
		for s, level := range (road.Levels{10, 12, 90, 95, 10, 10}) {
			g.Tallies[s].Add(level)
		}
		if got := new(Shrinker).Shrink(g, count, plain{g}); !slices.Equal(got, want) {
			t.Errorf("%d groups: %v, want %v", count, got, want)
		}
	}
}
