package frame

import (
	"slices"

	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/road"
)

// Joins lists, as pairs in turn, the point sensors that follow one another along a road.
//
// A matrix of sensors calls every pair within some distance neighbours. Of those pairs, one is
// left out if a chain of two shorter ones links it, as in a relative neighbourhood graph. What
// remains runs along the roads. Sensors on roads of different names are never joined.
func Joins(net *road.Network, g *road.Graph) (pairs []road.Segment) {
	distance := planar.Distance
	if net.Space == road.Degrees {
		distance = geo.Distance
	}
	apart := func(s, u road.Segment) float64 { return distance(net.Points[net.To[s]], net.Points[net.To[u]]) }
	joinable := func(s, u road.Segment) bool { return isPoint(net, u) && net.Names[s] == net.Names[u] }
	for s := range road.Segment(net.NumSegments()) {
		if !isPoint(net, s) {
			continue
		}
		for _, u := range g.Adjacent(s) {
			if u < s || !joinable(s, u) {
				continue
			}
			gap := apart(s, u)
			between := func(v road.Segment) bool {
				_, linked := slices.BinarySearch(g.Adjacent(u), v)
				return linked && joinable(s, v) && apart(s, v) < gap && apart(v, u) < gap
			}
			if gap > 0 && !slices.ContainsFunc(g.Adjacent(s), between) {
				pairs = append(pairs, s, u)
			}
		}
	}
	return pairs
}

func isPoint(net *road.Network, s road.Segment) bool {
	at := net.Points[net.To[s]]
	return road.Placed(at) && at == net.Points[net.From[s]] && (len(net.Bends) == 0 || len(net.Bends[s]) == 0)
}
