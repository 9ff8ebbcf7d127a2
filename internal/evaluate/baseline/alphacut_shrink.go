package baseline

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// offshore is the vertex of a segment that lies on an island.
const offshore = -1

// supergraph is a road graph without its islands, shrunk so that each vertex is
// a connected set of segments.
type supergraph struct {
	ward.Graph
	roads  *road.Graph
	vertex []int32 // by segment
}

// newSupergraph makes a vertex of each connected piece of one class of level. If
// that leaves fewer than k, as when all levels are equal, it cuts them smaller.
func newSupergraph(g *road.Graph, levels road.Levels, k int) *supergraph {
	room := make([]int, g.Components())
	for s := range levels {
		room[g.Component(road.Segment(s))]++
	}
	earns, class := earners(g, levels, room, k), classify(g, levels)
	s := contract(g, levels, flood(g, class, earns, g.Len()))
	if len(s.Tallies) < k {
		const cellsPerPart = 8
		size := 0
		for _, t := range s.Tallies {
			size += int(t.Size)
		}
		s = contract(g, levels, flood(g, class, earns, size/k/cellsPerPart))
	}
	return s
}

// earners reports which components are not islands, by the rule of the logical
// layer. room is how many parts each could be cut into.
func earners(g *road.Graph, levels road.Levels, room []int, k int) []bool {
	tallies, order := make([]road.Tally, len(room)), make([]int, len(room))
	var whole road.Tally
	for s, l := range levels {
		tallies[g.Component(road.Segment(s))].Add(l)
		whole.Add(l)
	}
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ward.Bulk(tallies[b]), ward.Bulk(tallies[a])) })
	earns, held := make([]bool, len(room)), 0
	for _, c := range order[:min(k, len(order))] {
		if held >= k && ward.Bulk(tallies[c]) < ward.Bulk(whole)/float64(2*k) {
			break
		}
		earns[c], held = true, held+room[c]
	}
	return earns
}

// classify gives each segment the class of its level, or if that is unknown, of
// the nearest known one.
func classify(g *road.Graph, levels road.Levels) []int32 {
	const unclassed = -1
	bounds := classBounds(levels)
	class, queue := make([]int32, len(levels)), make([]road.Segment, 0, len(levels))
	for s, l := range levels {
		if class[s] = unclassed; l.Known() {
			c, _ := slices.BinarySearch(bounds, l)
			class[s], queue = int32(c), append(queue, road.Segment(s))
		}
	}
	for i := 0; i < len(queue) && len(queue) < len(levels); i++ {
		for _, u := range g.Adjacent(queue[i]) {
			if class[u] == unclassed {
				class[u], queue = class[queue[i]], append(queue, u)
			}
		}
	}
	return class
}

// flood numbers the connected pieces of each class, in the components that earn
// a part. A piece stops growing at most segments.
func flood(g *road.Graph, class []int32, earns []bool, most int) []int32 {
	piece := slices.Repeat([]int32{offshore}, len(class))
	var queue []road.Segment
	var count int32
	for s := range road.Segment(len(class)) {
		if piece[s] != offshore || !earns[g.Component(s)] {
			continue
		}
		piece[s], queue = count, append(queue[:0], s)
		for i := 0; i < len(queue); i++ {
			for _, u := range g.Adjacent(queue[i]) {
				if piece[u] == offshore && class[u] == class[s] && len(queue) < most {
					piece[u], queue = count, append(queue, u)
				}
			}
		}
		count++
	}
	return piece
}

func contract(g *road.Graph, levels road.Levels, vertex []int32) *supergraph {
	s := &supergraph{roads: g, vertex: vertex}
	for segment, v := range vertex {
		if int(v) == len(s.Tallies) { // flood numbers pieces by their first segments
			s.Add()
		}
		if v != offshore {
			s.Tallies[v].Add(levels[segment])
		}
	}
	s.Survey(g, vertex)
	return s
}

// spread turns the part of each vertex into that of each segment, and labels the
// islands after the parts.
func (s *supergraph) spread(part []int32) []int32 {
	var count int32
	for _, p := range part {
		count = max(count, p+1)
	}
	labels, island := make([]int32, len(s.vertex)), make([]int32, s.roads.Components())
	for segment, v := range s.vertex {
		if v != offshore {
			labels[segment] = part[v]
			continue
		}
		c := s.roads.Component(road.Segment(segment))
		if island[c] == 0 {
			island[c], count = count, count+1
		}
		labels[segment] = island[c]
	}
	return labels
}
