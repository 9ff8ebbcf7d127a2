package baseline

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/islands"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// onIsland is the vertex of a segment that lies on an island.
const onIsland = -1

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
	onMainland, class := mainland(g, levels, func(s road.Segment) int32 { return int32(s) }, k), classify(g, levels)
	s := contract(g, levels, numberPieces(g, class, onMainland, g.Len()))
	if len(s.Tallies) < k {
		const cellsPerPart = 8
		size := 0
		for _, t := range s.Tallies {
			size += int(t.Size)
		}
		s = contract(g, levels, numberPieces(g, class, onMainland, size/k/cellsPerPart))
	}
	return s
}

// mainland reports which components are not islands. block numbers the sets of
// segments that must stay in one part, with numbers up to the count of segments.
func mainland(g *road.Graph, levels road.Levels, block func(road.Segment) int32, k int) []bool {
	components, counted := make([]islands.Component, g.Components()), make([]bool, g.Len()+1)
	for s := range road.Segment(g.Len()) {
		c := &components[g.Component(s)]
		c.Tally.Add(levels[s])
		if b := block(s); !counted[b] {
			counted[b], c.MaxParts = true, c.MaxParts+1
		}
	}
	return islands.Mainland(components, k)
}

// classify gives each segment the class of its level, or if that is unknown, of
// the nearest known one.
func classify(g *road.Graph, levels road.Levels) []int32 {
	const unclassed = -1
	bounds := classBounds(levels)
	class, queue := make([]int32, len(levels)), make([]road.Segment, 0, len(levels))
	for s, l := range levels {
		class[s] = unclassed
		if l.Known() {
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

// numberPieces numbers the connected pieces of each class, on the mainland.
// A piece stops growing at maxSize segments.
func numberPieces(g *road.Graph, class []int32, onMainland []bool, maxSize int) []int32 {
	piece := slices.Repeat([]int32{onIsland}, len(class))
	var queue []road.Segment
	var count int32
	for s := range road.Segment(len(class)) {
		if piece[s] != onIsland || !onMainland[g.Component(s)] {
			continue
		}
		piece[s], queue = count, append(queue[:0], s)
		for i := 0; i < len(queue); i++ {
			for _, u := range g.Adjacent(queue[i]) {
				if piece[u] == onIsland && class[u] == class[s] && len(queue) < maxSize {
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
		if int(v) == len(s.Tallies) { // pieces are numbered in the order of their first segments
			s.Add()
		}
		if v != onIsland {
			s.Tallies[v].Add(levels[segment])
		}
	}
	s.FindBorders(g, vertex)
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
		if v != onIsland {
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
