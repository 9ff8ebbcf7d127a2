package cells

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// naiveModularity is equation 2 of He et al., a sum over every pair of nodes.
func naiveModularity(g *Graph, cells []int32) (q float64) {
	arcs := float64(len(g.to))
	for a := range int32(g.Len()) {
		for b := range int32(g.Len()) {
			if arcs == 0 || cells[a] != cells[b] {
				continue
			}
			if slices.Contains(g.neighbors(a), b) {
				q += 1 / arcs
			}
			q -= float64(len(g.neighbors(a))*len(g.neighbors(b))) / arcs / arcs
		}
	}
	return q
}

func TestLouvainCommunitiesAreSound(t *testing.T) {
	for seed, rng := range roadtest.Seeds(300) {
		g := NewGraph(awkwardNetwork(rng))
		h := Louvain(g)
		checkHierarchy(t, g, h, nil)
		if !reflect.DeepEqual(h, NewHierarchy(Louvain(g)...)) {
			t.Fatalf("seed %d: a second run differs, or cells are not in the order of their first nodes", seed)
		}
		before := naiveModularity(g, upTo(g.Len()))
		for l, level := range h {
			got, want := modularity(h, g, l), naiveModularity(g, level)
			if !(math.Abs(got-want) < 1e-9) || len(g.to) > 0 && want <= before {
				t.Fatalf("seed %d, level %d: modularity %g, naively %g, and %g a level below", seed, l, got, want, before)
			}
			before = want
		}
	}
}

func TestLouvainEndsWhenNoMergerGains(t *testing.T) {
	for seed, rng := range roadtest.Seeds(60) {
		g := NewGraph(awkwardNetwork(rng))
		h := Louvain(g)
		top, reached := h[len(h)-1], modularity(h, g, len(h)-1)
		for v, own := range top {
			for _, u := range g.neighbors(int32(v)) {
				merged := slices.Clone(top)
				for w := range merged {
					if merged[w] == top[u] {
						merged[w] = own
					}
				}
				if q := modularity(Hierarchy{merged}, g, 0); q > reached {
					t.Fatalf("seed %d: merging %d and %d raises %g to %g", seed, own, top[u], reached, q)
				}
			}
		}
	}
}

// The ring of 30 cliques of five from Blondel et al.: first the cliques, then
// neighbouring cliques in pairs.
func TestLouvainOnARingOfCliques(t *testing.T) {
	var roads strings.Builder
	for v := range 150 {
		for u := v + 1; u%5 != 0; u++ {
			fmt.Fprintf(&roads, "%d=%d ", v, u)
		}
	}
	for v := 4; v < 150; v += 5 {
		fmt.Fprintf(&roads, "%d=%d ", v, (v+1)%150)
	}
	h := Louvain(NewGraph(roadtest.Parse(roads.String())))
	if len(h) != 2 || h.Cells(1) != 15 {
		t.Fatalf("levels %v, want cliques and then 15 pairs", h)
	}
	for v := range 150 {
		if got, want := h.Code(v), []int32{int32(v), int32(v / 5), h[1][v]}; !slices.Equal(got, want) {
			t.Fatalf("code %v, want %v", got, want)
		}
	}
}

func TestLouvainFindsPlantedCommunities(t *testing.T) {
	const nodes, groups = 160, 5
	for seed, rng := range roadtest.Seeds(20) {
		var roads strings.Builder
		planted := make([]int32, nodes)
		for v, place := range rng.Perm(nodes) {
			planted[v] = int32(place % groups)
			fmt.Fprintf(&roads, "%d>%d ", v, v) // the loop numbers the node
			for u := range v {
				if x := rng.Float64(); x < 0.01 || x < 0.6 && planted[u] == planted[v] {
					fmt.Fprintf(&roads, "%d>%d ", u, v)
				}
			}
		}
		h := Louvain(NewGraph(roadtest.Parse(roads.String())))
		if got, want := h[len(h)-1], NewHierarchy(planted)[0]; !slices.Equal(got, want) {
			t.Errorf("seed %d: communities %v, want %v", seed, got, want)
		}
	}
}

func TestACommunityThatFellApartIsSplit(t *testing.T) {
	q := newQuotient(NewGraph(roadtest.Parse("a=b b=c c=d d=e")))
	if got, sizes := connectedPieces(q.start, q.to, []int32{4, 4, 2, 4, 4}, -1); !slices.Equal(got, []int32{0, 0, 1, 2, 2}) || len(sizes) != 3 {
		t.Errorf("%d pieces: %v", len(sizes), got)
	}
}

func TestLouvainWithoutLinks(t *testing.T) {
	if got := Louvain(NewGraph(roadtest.Parse("a>a b>b"))); !reflect.DeepEqual(got, Hierarchy{{0, 1}}) {
		t.Errorf("two lone nodes give %v", got)
	}
	if got := Louvain(NewGraph(new(road.Network))); len(got) != 1 || got.Cells(0) != 0 {
		t.Errorf("no nodes give %v", got)
	}
}

// modularity returns the share of links that lie within the cells of a level, less
// the share that would if the links were drawn at random. With no links it is 0.
func modularity(h Hierarchy, g *Graph, level int) float64 {
	if len(g.to) == 0 {
		return 0
	}
	cells, volumes := h[level], make([]int64, h.Cells(level))
	var within, expected int64
	for v, cell := range cells {
		for _, u := range g.neighbors(int32(v)) {
			volumes[cell]++
			if cells[u] == cell {
				within++
			}
		}
	}
	for _, volume := range volumes {
		expected += volume * volume
	}
	arcs := int64(len(g.to))
	return float64(within*arcs-expected) / float64(arcs*arcs)
}
