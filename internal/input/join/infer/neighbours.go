package infer

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// candidates is how many of a site's nearest are considered as its neighbours.
const candidates = 32

// linkNeighbours links each site that has no directions to its neighbours. Sites
// with directions are linked so only where their roads leave them apart.
func (p *plan) linkNeighbours() {
	joined := newGroups(len(p.all))
	for i, origins := range p.origins {
		for _, j := range origins {
			if j != none {
				joined.merge(i, j)
			}
		}
	}
	p.near = make([][]int, len(p.all))
	for _, pair := range p.neighbours() {
		i, j := pair[0], pair[1]
		if joined.merge(i, j) || !p.all[i].directed() || !p.all[j].directed() {
			p.near[i], p.near[j] = append(p.near[i], j), append(p.near[j], i)
		}
	}
}

// neighbours returns, closest first, the pairs of sites for which no third is
// nearer to both than they are to each other. On a street grid those are the
// streets, and not the diagonals.
func (p *plan) neighbours() [][2]int {
	var pairs [][2]int
	firstAt := map[[2]float64]int{}
	places := slices.Clone(p.flat) // of the first site at each
	for i, at := range p.flat {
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
		around := index.Nearest(at, candidates, reach)
		for _, j := range around {
			apart := p.distance(i, j)
			between := func(k int) bool { return p.distance(i, k) < apart && p.distance(j, k) < apart }
			if i != j && !slices.ContainsFunc(around, between) {
				pairs = append(pairs, [2]int{min(i, j), max(i, j)})
			}
		}
	}
	slices.SortFunc(pairs, func(a, b [2]int) int {
		return cmp.Or(cmp.Compare(p.distance(a[0], a[1]), p.distance(b[0], b[1])), a[0]-b[0], a[1]-b[1])
	})
	return slices.Compact(pairs)
}

// groups is a union-find forest: each entry is its parent.
type groups []int

func newGroups(n int) groups {
	g := make(groups, n)
	for i := range g {
		g[i] = i
	}
	return g
}

func (g groups) root(i int) int {
	for g[i] != i {
		g[i] = g[g[i]]
		i = g[i]
	}
	return i
}

// merge joins the groups of i and j, and reports whether they were two.
func (g groups) merge(i, j int) bool {
	i, j = g.root(i), g.root(j)
	g[i] = j
	return i != j
}
