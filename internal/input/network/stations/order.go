package stations

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// These values are judgements.
const (
	// maxGap is the most metres between neighbours. Much less breaks up rural freeways, and
	// much more links stretches of a road whose traffic has nothing in common.
	maxGap = 8000
	// maxCandidates is how many of a station's nearest places may hold its neighbours.
	maxCandidates = 16
	// clearTurn is the most degrees between a chain and a direction that it clearly follows.
	clearTurn = 60
)

// order returns the chains of one road and direction, each in its order of travel.
func (c *Chains) order(group []int) [][]int {
	marked := slices.DeleteFunc(slices.Clone(group), func(i int) bool { return c.all[i].Postmile == nil })
	unplaced := slices.ContainsFunc(marked, func(i int) bool { return !road.Placed(c.points[i]) })
	if len(marked) < len(group) && !unplaced {
		return c.byCoordinates(group)
	}
	chains := c.byPostmile(marked)
	for _, i := range group {
		if c.all[i].Postmile == nil {
			chains = append(chains, []int{i})
		}
	}
	return chains
}

// checkPostmiles compares the postmiles with the map, as their column may name no unit.
func (c *Chains) checkPostmiles(groups [][]int) {
	var ratios []float64
	for _, group := range groups {
		for k := 1; k < len(group) && c.space == road.Degrees; k++ {
			i, j := group[k-1], group[k]
			if drawn := planar.Distance(c.points[i], c.points[j]); drawn > 0 && drawn < maxGap && c.all[i].Postmile != nil && c.all[j].Postmile != nil {
				ratios = append(ratios, c.distance(i, j)/drawn/float64(carto.Mile))
			}
		}
	}
	c.kilometres = carto.UnitThatFits(ratios) == carto.Kilometre
}

// byPostmile takes postmiles to rise to the north and east, as they do in the United
// States, unless the coordinates clearly show the opposite.
func (c *Chains) byPostmile(group []int) (chains [][]int) {
	slices.SortStableFunc(group, func(i, j int) int { return cmp.Compare(*c.all[i].Postmile, *c.all[j].Postmile) })
	if heading := c.all[group[0]].Heading(); heading > 135 && heading <= 315 {
		slices.Reverse(group)
	}
	if turn := c.turn(group); turn > 180-clearTurn {
		slices.Reverse(group)
	} else if math.IsNaN(turn) && len(group) > 1 {
		c.unchecked.Add(nameOf(c.all[group[0]]))
	}
	start := 0
	for k := 1; k <= len(group); k++ {
		if k == len(group) || c.distance(group[k-1], group[k]) > maxGap || planar.Distance(c.points[group[k-1]], c.points[group[k]]) > maxGap {
			chains, start = append(chains, group[start:k]), k
		}
	}
	return chains
}

// byCoordinates links the closest stations first, so that a chain follows the bends of its road.
func (c *Chains) byCoordinates(group []int) (chains [][]int) {
	neighbours := make([][]int, len(group))
	otherEnd := make([]int, len(group)) // of the chain, for a station that ends one
	for k := range otherEnd {
		otherEnd[k] = k
	}
	for _, pair := range c.nearPairs(group) {
		if a, b := pair[0], pair[1]; len(neighbours[a]) < 2 && len(neighbours[b]) < 2 && otherEnd[a] != b {
			neighbours[a], neighbours[b] = append(neighbours[a], b), append(neighbours[b], a)
			first, last := otherEnd[a], otherEnd[b]
			otherEnd[first], otherEnd[last] = last, first
		}
	}
	for k := range group {
		if len(neighbours[k]) == 2 || otherEnd[k] < k {
			continue
		}
		chain := []int{group[k]}
		for before, at := k, k; at != otherEnd[k]; {
			next := neighbours[at][0]
			if next == before {
				next = neighbours[at][1]
			}
			before, at, chain = at, next, append(chain, group[next])
		}
		turn := c.turn(chain)
		if turn > 90 {
			slices.Reverse(chain)
		}
		if len(chain) > 1 && min(turn, 180-turn) > clearTurn {
			c.doubtful.Add(nameOf(c.all[chain[0]]))
		}
		chains = append(chains, chain)
	}
	return chains
}

// nearPairs returns pairs of positions in group, closest first.
func (c *Chains) nearPairs(group []int) (pairs [][2]int) {
	points := make([]orb.Point, len(group))
	for k, i := range group {
		points[k] = c.points[i]
	}
	index := sites.NewIndex(points)
	for a, at := range points {
		if !road.Placed(at) {
			continue
		}
		for _, b := range index.Nearest(at, maxCandidates, maxGap) {
			if a != b {
				pairs = append(pairs, [2]int{min(a, b), max(a, b)})
			}
		}
	}
	length := func(pair [2]int) float64 { return planar.DistanceSquared(points[pair[0]], points[pair[1]]) }
	slices.SortFunc(pairs, func(p, q [2]int) int { return cmp.Or(cmp.Compare(length(p), length(q)), p[0]-q[0], p[1]-q[1]) })
	return slices.Compact(pairs)
}

// turn returns the degrees between a chain, from end to end, and its stated direction. It
// returns 90 if the ends are at one place, and NaN if one has no coordinates.
func (c *Chains) turn(chain []int) float64 {
	first, last := c.points[chain[0]], c.points[chain[len(chain)-1]]
	if first == last {
		return 90
	}
	return sites.Turn(c.all[chain[0]].Heading(), sites.Bearing(first, last))
}
