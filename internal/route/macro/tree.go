package macro

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// noSegment ends the way to a tree's root, and to a vertex that it does not reach.
const noSegment road.Segment = -1

// tree is one row of a network's table: the ways from one vertex, its root, to
// each of the others. All three slices are by vertex.
type tree struct {
	exit    []road.Node    // where the way leaves the root; nil if vertices are nodes
	last    []road.Segment // the segment by which it arrives
	through []uint32       // its true cost from the exit to the end of last, up to Infinity
}

// solver holds the memory of one search at a time.
type solver struct {
	keys  []float64
	queue minheap.Heap
}

// solve grows the tree of the vertex that holds a node, by Dijkstra's method. The
// levels below must be solved. A plain tree is shortest by the segments between
// vertices alone; any other also counts the cost of crossing each vertex from
// where it was first reached.
func (e *Engine) solve(s *solver, l *level, from road.Node, plain bool) tree {
	arcs, root := l.networks[l.network[from]].arcs, l.vertex[from]
	t := tree{last: slices.Repeat([]road.Segment{noSegment}, len(arcs)), through: make([]uint32, len(arcs))}
	if l != &e.levels[0] {
		t.exit = make([]road.Node, len(arcs))
	}
	s.keys = s.keys[:0]
	for range arcs {
		s.keys = append(s.keys, math.Inf(1))
	}
	s.keys[root] = 0
	for s.queue.Push(0, root); len(s.queue) > 0; {
		at := s.queue.Pop()
		if at.Key > s.keys[at.ID] {
			continue
		}
		for _, segment := range arcs[at.ID] {
			next, key := l.vertex[e.net.To[segment]], at.Key+float64(e.costs[segment])
			if key >= s.keys[next] {
				continue
			}
			exit, crossing := e.net.From[segment], uint32(0)
			if at.ID != root && t.exit != nil {
				exit, crossing = t.exit[at.ID], e.within(e.net.To[t.last[at.ID]], exit)
			}
			if !plain {
				key += float64(crossing)
			}
			if key >= s.keys[next] {
				continue
			}
			s.keys[next], t.last[next], t.through[next] = key, segment, sum(t.through[at.ID], crossing, e.costs[segment])
			if t.exit != nil {
				t.exit[next] = exit
			}
			s.queue.Push(key, next)
		}
	}
	return t
}

// sum adds costs, and stops at Infinity.
func sum(a, b, c uint32) uint32 { return uint32(min(uint64(a)+uint64(b)+uint64(c), cch.Infinity)) }

// lowest returns the first level with two nodes in one network, and the tree that
// leads from one to the other. They must share a macronode.
func (e *Engine) lowest(from, to road.Node) (*level, *tree) {
	for i := 0; ; i++ {
		if l := &e.levels[i]; l.network[from] == l.network[to] {
			return l, &l.networks[l.network[from]].trees[l.vertex[from]]
		}
	}
}

// within returns the cost between two nodes that share a macronode.
func (e *Engine) within(from, to road.Node) uint32 {
	if from == to {
		return 0
	}
	l, t := e.lowest(from, to)
	return e.along(l, t, from, to)
}

// along returns the cost of following a tree from a node of its root to a node of
// a vertex that it reaches: to the exit, through, and on from the entry.
func (e *Engine) along(l *level, t *tree, from, to road.Node) uint32 {
	v := l.vertex[to]
	switch {
	case t.exit == nil:
		return t.through[v]
	case v == l.vertex[from]:
		return e.within(from, to)
	}
	return sum(e.within(from, t.exit[v]), t.through[v], e.within(e.net.To[t.last[v]], to))
}

// appendReversed appends the segments whose cost along returns, last first.
func (e *Engine) appendReversed(path []road.Segment, l *level, t *tree, from, to road.Node) []road.Segment {
	inside := func(from, to road.Node) {
		if from != to {
			l, t := e.lowest(from, to)
			path = e.appendReversed(path, l, t, from, to)
		}
	}
	for l.vertex[to] != l.vertex[from] {
		s := t.last[l.vertex[to]]
		inside(e.net.To[s], to)
		path, to = append(path, s), e.net.From[s]
	}
	inside(from, to)
	return path
}
