package places

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// keptRoads is how many of a partition's roads a Survey keeps. It bounds the memory, and is
// far more than can ever come first or second over a few surveys.
const keptRoads = 16

// Survey is what names are made from: the main roads and the position of each partition of one
// tick. It is small, and never changes.
type Survey map[logical.Partition]*Area

// Area sums up the segments of one partition.
type Area struct {
	roads  map[int32]float64 // the weight that it has of each named road
	x, y   float64           // the sum of the positions of its segments
	placed float64           // how many have one
	first  road.Segment
}

func (n *namer) survey(partitions []logical.Partition) Survey {
	survey := Survey{}
	for s, id := range partitions {
		if id == logical.Island {
			continue
		}
		a := survey[id]
		if a == nil {
			a = &Area{roads: map[int32]float64{}, first: road.Segment(s)}
			survey[id] = a
		}
		if n.roadOf[s] != unnamed {
			a.roads[n.roadOf[s]] += n.weights[s]
		}
		if p := n.positions[s]; road.Placed(p) {
			a.x, a.y, a.placed = a.x+p[0], a.y+p[1], a.placed+1
		}
	}
	for _, a := range survey {
		kept := map[int32]float64{}
		for _, r := range a.ranked()[:min(len(a.roads), keptRoads)] {
			kept[r] = a.roads[r]
		}
		a.roads = kept
	}
	return survey
}

// ranked lists the roads, the one with most weight first.
func (a *Area) ranked() []int32 {
	return slices.SortedFunc(maps.Keys(a.roads), func(p, q int32) int { return cmp.Or(cmp.Compare(a.roads[q], a.roads[p]), cmp.Compare(p, q)) })
}

// plus adds the same partition at an earlier tick, but for the roads that it has lost since.
func (a *Area) plus(earlier *Area) *Area {
	sum := &Area{maps.Clone(a.roads), a.x + earlier.x, a.y + earlier.y, a.placed + earlier.placed, a.first}
	for r := range sum.roads {
		sum.roads[r] += earlier.roads[r]
	}
	return sum
}
