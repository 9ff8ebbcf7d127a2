package infer

import (
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// Directions are given to eight points of the compass, and roads bend, so the next
// site is seldom straight ahead. These limits are judgements: tighter ones leave roads
// unlinked, and looser ones link to a site on another street. They are tighter where
// no shared road name supports the link.
const (
	maxTurnSameName    = 50   // degrees between an arm's direction and a site on a road of the same name
	maxTurnRenamed     = 30   // the same, for a road that changes its name on the way
	maxDistanceRenamed = 2000 // metres for which such a road is followed
)

// followRoads finds the site at which each arm starts: the next in its direction
// that is on a road of its name or, failing that, has an unlinked arm that faces it.
func (d *draft) followRoads() {
	roads := make([][]string, len(d.all))
	for i, s := range d.all {
		for _, arm := range s.Arms {
			roads[i] = append(roads[i], baseName(arm.Road), baseName(arm.Cross))
		}
	}
	d.origins = make([][]int, len(d.all))
	for i, s := range d.all {
		d.origins[i] = slices.Repeat([]int{none}, len(s.Arms))
	}
	d.eachUnlinkedArm(maxLinkDistance, func(i, a int, around []int) {
		if name := baseName(d.all[i].Arms[a].Road); name != "" {
			d.origins[i][a] = d.next(i, a, around, maxTurnSameName, func(j int) bool { return slices.Contains(roads[j], name) })
		}
	})
	d.eachUnlinkedArm(maxDistanceRenamed, func(i, a int, around []int) {
		d.origins[i][a] = d.next(i, a, around, maxTurnRenamed, func(j int) bool { return d.faces(j, i) })
	})
}

// eachUnlinkedArm visits the placed and directed arms that start at no site yet,
// with the other sites that are within a distance.
func (d *draft) eachUnlinkedArm(within float64, visit func(i, a int, around []int)) {
	for i, s := range d.all {
		if !road.Placed(d.points[i]) || !s.directed() {
			continue
		}
		around := slices.DeleteFunc(d.index.Within(d.points[i].Bound().Pad(within)), func(j int) bool {
			return d.distance(i, j) == 0 || d.distance(i, j) > within
		})
		for a, arm := range s.Arms {
			if arm.Directed && d.origins[i][a] == none {
				visit(i, a, around)
			}
		}
	}
}

// next returns the nearest accepted site in the direction of an arm, or none.
func (d *draft) next(i, a int, around []int, widest float64, accept func(j int) bool) int {
	best, least := none, math.Inf(1)
	for _, j := range around {
		if !accept(j) {
			continue
		}
		turn := sites.Turn(d.all[i].Arms[a].Side, sites.Bearing(d.points[i], d.points[j]))
		if cost := d.distance(i, j) / math.Cos(turn*math.Pi/180); turn <= widest && cost < least {
			best, least = j, cost
		}
	}
	return best
}

// faces reports whether site j has an arm towards site i that no other site has
// taken.
func (d *draft) faces(j, i int) bool {
	towards := sites.Bearing(d.points[j], d.points[i])
	for a, arm := range d.all[j].Arms {
		if origin := d.origins[j][a]; origin == i || origin == none && arm.Directed && sites.Turn(arm.Side, towards) <= maxTurnSameName {
			return true
		}
	}
	return false
}

var roadKinds = strings.Fields("RD ROAD ST STREET AV AVE AVENUE HWY HIGHWAY DR DRIVE PDE PARADE BVD BLVD BOULEVARD")

// baseName returns a road's name without the words for its kind, which vary from
// one site to the next.
func baseName(name string) string {
	words := strings.Fields(strings.ReplaceAll(name, ".", " "))
	for len(words) > 1 && slices.Contains(roadKinds, words[len(words)-1]) {
		words = words[:len(words)-1]
	}
	return strings.Join(words, " ")
}
