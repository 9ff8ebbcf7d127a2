package cycles

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// enumerate lists the cycles through s one by one, each starting with s.
func enumerate(g *road.Graph, path []road.Segment, length int) (cycles [][]road.Segment) {
	for _, s := range g.Next(path[len(path)-1]) {
		if s == path[0] && len(path) >= 3 {
			cycles = append(cycles, slices.Clone(path))
		}
		if len(path) < length && !slices.Contains(path, s) {
			cycles = append(cycles, enumerate(g, append(path, s), length)...)
		}
	}
	return cycles
}

func bounded(cycle []road.Segment, levels road.Levels, bound road.Level) bool {
	for i, s := range cycle {
		a, b := levels[s], levels[cycle[(i+1)%len(cycle)]]
		if a.Known() && b.Known() && math.Abs(float64(a-b)) > float64(bound) {
			return false
		}
	}
	return true
}

func TestVoteEqualsEquation3OnEnumeratedCycles(t *testing.T) {
	total := 0
	for seed, rng := range roadtest.Seeds(150) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(25)))
		levels := roadtest.Levels(rng, make(road.Levels, g.Len()), 1)
		length, bound := 3+rng.IntN(4), road.Level(rng.IntN(12000))
		index := New(g, length)
		for s := range road.Segment(g.Len()) {
			want, count := make([]float64, g.Len()), 0
			for _, cycle := range enumerate(g, []road.Segment{s}, length) {
				if bounded(cycle, levels, bound) {
					count++
					for _, u := range cycle[1:] {
						want[u] += 1 / float64(len(cycle)-1)
					}
				}
			}
			got := make([]float64, g.Len())
			n := index.Vote(s, levels, bound, func(u road.Segment, w float64) { got[u] += w })
			if n != count || !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Fatalf("seed %d, segment %d: %d cycles give %v, want %d giving %v", seed, s, n, got, count, want)
			}
			total += count
		}
	}
	if total < 1000 {
		t.Fatalf("the random networks held only %d bounded cycles", total)
	}
}

// Two cycles that differ only in their last segment, as in section 4.3.
func TestSharedPrefixIsWalkedOnce(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>a d>a"))
	var voters []road.Segment
	New(g, 4).Vote(0, make(road.Levels, g.Len()), 0, func(u road.Segment, _ float64) { voters = append(voters, u) })
	slices.Sort(voters)
	if !slices.Equal(voters, []road.Segment{1, 2, 3, 4}) {
		t.Errorf("voters %v, want each once", voters)
	}
}

func TestHubIsBounded(t *testing.T) {
	b := road.NewBuilder()
	for i := range 200 {
		if _, err := b.Add(road.Link{ID: fmt.Sprint(i), From: b.Node("hub"), To: b.Node("hub")}); err != nil {
			t.Fatal(err)
		}
	}
	if size := len(New(road.NewGraph(b.Build(road.Unplaced)), 8).trie(0)); size == 0 || size > stepLimit(8) {
		t.Errorf("a trie of %d nodes, want 1 to %d", size, stepLimit(8))
	}
}
