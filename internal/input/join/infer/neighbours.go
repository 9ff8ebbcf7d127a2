package infer

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// maxCandidates is how many of a site's nearest sites may become its neighbours. It is
// a judgement: with few, a site at the edge of a dense cluster sees only that cluster;
// the work grows with its square.
const maxCandidates = 32

// linkNeighbours links each site that has no directions to its neighbours. Two
// sites with directions are linked only if no roads connect them yet.
func (d *draft) linkNeighbours() {
	joined := newUnionFind(len(d.all))
	for i, origins := range d.origins {
		for _, j := range origins {
			if j != none {
				joined.merge(i, j)
			}
		}
	}
	d.near = make([][]int, len(d.all))
	for _, pair := range d.neighbours() {
		i, j := pair[0], pair[1]
		wereApart := joined.merge(i, j)
		if wereApart || !d.all[i].directed() || !d.all[j].directed() {
			d.near[i], d.near[j] = append(d.near[i], j), append(d.near[j], i)
		}
	}
}

// neighbours returns, closest first, the pairs of sites for which no third is
// nearer to both than they are to each other. On a street grid those are the
// streets, and not the diagonals.
func (d *draft) neighbours() [][2]int {
	var pairs [][2]int
	firstAt := map[[2]float64]int{}
	places := slices.Clone(d.points) // of the first site at each
	for i, at := range d.points {
		if first, taken := firstAt[at]; taken {
			pairs, places[i] = append(pairs, [2]int{first, i}), road.Nowhere()
		} else if road.Placed(at) {
			firstAt[at] = i
		}
	}
	index := sites.NewIndex(places)
	for i, at := range places {
		if !road.Placed(at) {
			continue
		}
		around := index.Nearest(at, maxCandidates, maxLinkDistance)
		for _, j := range around {
			apart := d.distance(i, j)
			between := func(k int) bool { return d.distance(i, k) < apart && d.distance(j, k) < apart }
			if i != j && !slices.ContainsFunc(around, between) {
				pairs = append(pairs, [2]int{min(i, j), max(i, j)})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int) int {
		return cmp.Or(cmp.Compare(d.distance(a[0], a[1]), d.distance(b[0], b[1])), a[0]-b[0], a[1]-b[1])
	})
	return slices.Compact(pairs)
}

// unionFind is a forest of disjoint sets: each entry holds its parent's index.
type unionFind []int

func newUnionFind(n int) unionFind {
	g := make(unionFind, n)
	for i := range g {
		g[i] = i
	}
	return g
}

func (g unionFind) root(i int) int {
	for g[i] != i {
		g[i] = g[g[i]]
		i = g[i]
	}
	return i
}

// merge joins the groups of i and j, and reports whether they were two.
func (g unionFind) merge(i, j int) bool {
	i, j = g.root(i), g.root(j)
	g[i] = j
	return i != j
}
