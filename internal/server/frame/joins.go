package frame

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/road"
)

// maxDetour is how many times longer than a pair's own distance a chain between them may be,
// and still stand for it. It lies between 1.4, the way round a square corner, which should
// not be cut, and 3, the way round a square block, whose fourth side should be drawn.
const maxDetour = 2.5

type join struct {
	from, to road.Segment
	length   float64
}

// Joins lists, as pairs in turn, the point sensors that follow one another along a road.
//
// A matrix of sensors calls every pair within some distance neighbours. Those pairs are taken
// from the nearest up, and one is left out if the earlier ones already make a short chain between
// its sensors. This is the greedy spanner, and what it keeps runs along the roads.
func Joins(net *road.Network, g *road.Graph) (pairs []road.Segment) {
	kept := map[road.Segment][]join{}
	for _, j := range neighbours(net, g) {
		if !chained(kept, j) {
			kept[j.from], kept[j.to] = append(kept[j.from], j), append(kept[j.to], join{j.to, j.from, j.length})
			pairs = append(pairs, j.from, j.to)
		}
	}
	return pairs
}

// neighbours lists the pairs of adjacent point sensors that have the same road name or none, nearest first.
func neighbours(net *road.Network, g *road.Graph) (all []join) {
	distance := planar.Distance
	if net.Space == road.Degrees {
		distance = geo.Distance
	}
	for s := range road.Segment(net.NumSegments()) {
		if !isPoint(net, s) {
			continue
		}
		for _, u := range g.Adjacent(s) {
			if u > s && isPoint(net, u) && net.Names[s] == net.Names[u] {
				all = append(all, join{s, u, distance(net.Points[net.To[s]], net.Points[net.To[u]])})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b join) int { return cmp.Compare(a.length, b.length) })
	return all
}

// chained reports whether the kept joins link the sensors of j within maxDetour.
func chained(kept map[road.Segment][]join, j join) bool {
	reached := map[road.Segment]float64{j.from: 0}
	for queue := []road.Segment{j.from}; len(queue) > 0; queue = queue[1:] {
		for _, step := range kept[queue[0]] {
			length := reached[step.from] + step.length
			if known, seen := reached[step.to]; length > maxDetour*j.length || seen && known <= length {
				continue
			} else if step.to == j.to {
				return true
			}
			reached[step.to], queue = length, append(queue, step.to)
		}
	}
	return false
}

func isPoint(net *road.Network, s road.Segment) bool {
	at := net.Points[net.To[s]]
	return road.Placed(at) && at == net.Points[net.From[s]] && (len(net.Bends) == 0 || len(net.Bends[s]) == 0)
}
