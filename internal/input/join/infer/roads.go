package infer

import (
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// Directions are given to eight points of the compass, and roads bend.
const (
	namedTurn   = 50   // degrees off an arm's direction at which a site on its road may lie
	facingTurn  = 30   // the same for a road that changes its name on the way
	facingReach = 2000 // metres for which such a road is followed
)

// followRoads finds the site at which each arm starts: the next in its direction
// that is on a road of its name or, failing that, has a loose arm that faces it.
func (p *plan) followRoads() {
	roads := make([][]string, len(p.all))
	for i, s := range p.all {
		for _, arm := range s.Arms {
			roads[i] = append(roads[i], stem(arm.Road), stem(arm.Cross))
		}
	}
	p.origins = make([][]int, len(p.all))
	for i, s := range p.all {
		p.origins[i] = slices.Repeat([]int{none}, len(s.Arms))
	}
	p.eachLooseArm(reach, func(i, a int, around []int) {
		if name := stem(p.all[i].Arms[a].Road); name != "" {
			p.origins[i][a] = p.next(i, a, around, namedTurn, func(j int) bool { return slices.Contains(roads[j], name) })
		}
	})
	p.eachLooseArm(facingReach, func(i, a int, around []int) {
		p.origins[i][a] = p.next(i, a, around, facingTurn, func(j int) bool { return p.faces(j, i) })
	})
}

// eachLooseArm visits the placed and directed arms that start at no site yet,
// with the other sites that are within a distance.
func (p *plan) eachLooseArm(within float64, visit func(i, a int, around []int)) {
	for i, s := range p.all {
		if !road.Placed(p.flat[i]) || !s.directed() {
			continue
		}
		around := slices.DeleteFunc(p.index.Within(p.flat[i].Bound().Pad(within)), func(j int) bool {
			return p.distance(i, j) == 0 || p.distance(i, j) > within
		})
		for a, arm := range s.Arms {
			if arm.Directed && p.origins[i][a] == none {
				visit(i, a, around)
			}
		}
	}
}

// next returns the first site that suits in the direction of an arm, or none.
func (p *plan) next(i, a int, around []int, widest float64, suits func(j int) bool) int {
	best, least := none, math.Inf(1)
	for _, j := range around {
		if !suits(j) {
			continue
		}
		turn := sites.Turn(p.all[i].Arms[a].Side, sites.Bearing(p.flat[i], p.flat[j]))
		if cost := p.distance(i, j) / math.Cos(turn*math.Pi/180); turn <= widest && cost < least {
			best, least = j, cost
		}
	}
	return best
}

// faces reports whether site j has an arm towards site i that no other site has
// taken.
func (p *plan) faces(j, i int) bool {
	towards := sites.Bearing(p.flat[j], p.flat[i])
	for a, arm := range p.all[j].Arms {
		if origin := p.origins[j][a]; origin == i || origin == none && arm.Directed && sites.Turn(arm.Side, towards) <= namedTurn {
			return true
		}
	}
	return false
}

var roadKinds = strings.Fields("RD ROAD ST STREET AV AVE AVENUE HWY HIGHWAY DR DRIVE PDE PARADE BVD BLVD BOULEVARD")

// stem returns a road's name without the words for its kind, which vary from
// one site to the next.
func stem(name string) string {
	words := strings.Fields(strings.ReplaceAll(name, ".", " "))
	for len(words) > 1 && slices.Contains(roadKinds, words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	return strings.Join(words, " ")
}
