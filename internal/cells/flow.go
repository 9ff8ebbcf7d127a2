package cells

import "math"

// side says where a vertex falls in a cut. During a flow, the sources are left,
// the sinks right, and the others open.
type side uint8

const (
	left side = iota
	right
	open
	dropped
)

// flow finds a maximum flow between two sets of vertices, where every link
// carries one unit. It keeps its memory from one graph to the next.
//
// Each phase measures the way to the sinks, then sends as many units as it can by
// depth-first search, towards the sinks first. Unlike Dinic's method it also takes longer
// ways, which on a street grid saves most of the phases.
type flow struct {
	g     *Graph
	twin  []int32
	sides []side

	sources, sinks []int32 // those with a neighbour that is not one too
	carried        []int8  // by arc: 1, 0, or -1 if its twin carries
	distance       []int32 // by vertex, or blocked
	queue, path    []int32
}

// blocked marks a vertex that has no way to a sink, or is on the path being built.
const blocked = math.MaxInt32

// maximize returns the size of the flow, or gives up as soon as tooLarge returns true.
func (f *flow) maximize(g *Graph, twin []int32, sides []side, tooLarge func(units int) bool) (units int, ok bool) {
	f.g, f.twin, f.sides = g, twin, sides
	f.carried, f.distance = resized(f.carried, len(g.to)), resized(f.distance, g.Len())
	clear(f.carried)
	f.findEnds()
	for {
		f.measureDistances(f.sinks, -1)
		before := units
		for _, source := range f.sources {
			for f.augment(source) {
				units++
				if tooLarge(units) {
					return units, false
				}
			}
		}
		if units == before {
			return units, true
		}
	}
}

func (f *flow) findEnds() {
	f.sources, f.sinks = f.sources[:0], f.sinks[:0]
	for v, own := range f.sides {
		if own == open {
			continue
		}
		for _, u := range f.g.neighbors(int32(v)) {
			if f.sides[u] == own {
				continue
			}
			if own == left {
				f.sources = append(f.sources, int32(v))
			} else {
				f.sinks = append(f.sinks, int32(v))
			}
			break
		}
	}
}

// measureDistances sets the distances from some ends through the open vertices, and
// returns how many of those it reached. It skips the arcs whose flow equals full: pass
// 1 to search from the sources, and -1 to search backwards from the sinks.
func (f *flow) measureDistances(ends []int32, full int8) int {
	start, to, distance := f.g.start, f.g.to, f.distance
	for v := range distance {
		distance[v] = blocked
	}
	queue := append(f.queue[:0], ends...)
	for _, v := range ends {
		distance[v] = 0
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for arc := start[v]; arc < start[v+1]; arc++ {
			if u := to[arc]; distance[u] == blocked && f.sides[u] == open && f.carried[arc] != full {
				distance[u], queue = distance[v]+1, append(queue, u)
			}
		}
	}
	f.queue = queue
	return len(queue) - len(ends)
}

// augment pushes one unit from a source to a sink, if it finds a way. A vertex from
// which it finds none stays blocked for the phase.
func (f *flow) augment(source int32) bool {
	start, to, distance := f.g.start, f.g.to, f.distance
	f.path, f.queue = f.path[:0], f.queue[:0] // the arcs taken, and the distances of their heads
	for v := source; f.sides[v] != right; {
		best, nearest := int32(-1), int32(blocked)
		for arc := start[v]; arc < start[v+1]; arc++ {
			if d := distance[to[arc]]; d < nearest && f.carried[arc] < 1 {
				best, nearest = arc, d
			}
		}
		switch last := len(f.path) - 1; {
		case best >= 0:
			v, f.path, f.queue = to[best], append(f.path, best), append(f.queue, nearest)
			distance[v] = blocked
		case last >= 0:
			v, f.path, f.queue = to[f.twin[f.path[last]]], f.path[:last], f.queue[:last]
		default:
			return false
		}
	}
	for i, arc := range f.path {
		f.carried[arc]++
		f.carried[f.twin[arc]]--
		distance[to[arc]] = f.queue[i]
	}
	return true
}

// assignSides gives the open vertices their sides by a minimum cut: the one nearest
// the sources or the one nearest the sinks, whichever is more even. There must be
// as many sources as sinks.
func (f *flow) assignSides() {
	near, far := left, right
	if withSinks := f.measureDistances(f.sinks, -1); withSinks > f.measureDistances(f.sources, 1) {
		near, far = right, left
		f.measureDistances(f.sinks, -1)
	}
	for v, own := range f.sides {
		if own == open && f.distance[v] != blocked {
			f.sides[v] = near
		} else if own == open {
			f.sides[v] = far
		}
	}
}

// resized returns a slice of n items with any contents.
func resized[T any](items []T, n int) []T {
	if cap(items) < n {
		return make([]T, n)
	}
	return items[:n]
}
