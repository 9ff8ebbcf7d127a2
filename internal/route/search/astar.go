package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// AStar searches towards the target, guided by the straight line to it at the
// network's best pace, which is the least cost per unit of distance. Unless every node
// has coordinates, it is Dijkstra's algorithm.
type AStar struct {
	tree
	places    []place
	pace      float64 // the cost of a unit of straight line
	allowance float64 // taken off every estimate: the total that the segments faster than the pace save
}

// NewAStar returns a searcher that is exact for any costs no lower than free.
//
// A segment with no cost, or a short one with a rounded length, would set a pace
// so fast that every estimate is near zero. So the fastest segments are left out of the
// pace, as long as together they are shorter than a typical trip, and
// every estimate allows for them.
func NewAStar(g *Graph, free []uint32) *AStar {
	a := &AStar{tree: newTree(g), places: placesOf(g.net)}
	if a.places == nil {
		return a
	}
	type chord struct{ line, pace float64 }
	var chords []chord
	for s, cost := range free {
		if line := a.places[g.net.From[s]].distance(a.places[g.net.To[s]]); line > 0 {
			chords = append(chords, chord{line, float64(cost) / line})
		}
	}
	slices.SortFunc(chords, func(s, t chord) int { return cmp.Compare(s.pace, t.pace) })
	faster, trip := 0.0, spread(a.places)
	for _, s := range chords {
		a.pace, a.allowance = s.pace, a.allowance+faster*(s.pace-a.pace)
		faster += s.line
		if faster >= trip {
			break
		}
	}
	return a
}

// Path is as for Dijkstra.
func (a *AStar) Path(costs []uint32, from, to road.Node) (uint32, []road.Segment) {
	var estimate func(road.Node) uint32
	if a.places != nil {
		estimate = func(v road.Node) uint32 {
			return uint32(min(max(0, a.pace*a.places[v].distance(a.places[to])-a.allowance), Infinity))
		}
	}
	a.grow(&a.g.out, costs, from, to, estimate)
	return a.path(from, to)
}

// place is a point in space. Degrees lie on the unit sphere, where a chord obeys
// the triangle inequality and takes no trigonometry to measure.
type place struct{ x, y, z float64 }

func (p place) distance(q place) float64 {
	x, y, z := p.x-q.x, p.y-q.y, p.z-q.z
	return math.Sqrt(x*x + y*y + z*z)
}

// spread returns the mean distance of the places from their centre.
func spread(places []place) (mean float64) {
	var centre place
	n := float64(len(places))
	for _, p := range places {
		centre = place{centre.x + p.x/n, centre.y + p.y/n, centre.z + p.z/n}
	}
	for _, p := range places {
		mean += p.distance(centre) / n
	}
	return mean
}

// placesOf returns nil if any node has no coordinates.
func placesOf(net *road.Network) []place {
	places := make([]place, net.NumNodes())
	for v, p := range net.Points {
		switch {
		case !road.Placed(p):
			return nil
		case net.Space == road.Degrees:
			sinLon, cosLon := math.Sincos(p.Lon() * math.Pi / 180)
			sinLat, cosLat := math.Sincos(p.Lat() * math.Pi / 180)
			places[v] = place{cosLat * cosLon, cosLat * sinLon, sinLat}
		default:
			places[v] = place{x: p.X(), y: p.Y()}
		}
	}
	return places
}
