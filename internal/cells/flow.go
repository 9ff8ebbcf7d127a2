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
// depth-first search, downhill first. Unlike Dinic's method it also takes longer
// ways, which on a street grid saves most of the phases.
type flow struct {
	g     *Graph
	twin  []int32
	sides []side

	sources, sinks []int32 // those with a neighbour that is not one too
	carried        []int8  // by arc: 1, 0, or -1 if its twin carries
	distance       []int32 // by vertex, or barred
	queue, path    []int32
}

// barred marks a vertex that has no way to a sink, or is on the path in hand.
const barred = math.MaxInt32

// maximize returns the size of the flow, or gives up once enough says that it is
// too large to matter.
func (f *flow) maximize(g *Graph, twin []int32, sides []side, enough func(units int) bool) (units int, ok bool) {
	f.g, f.twin, f.sides = g, twin, sides
	f.carried, f.distance = resized(f.carried, len(g.to)), resized(f.distance, g.Len())
	clear(f.carried)
	f.findEnds()
	for {
		f.spread(f.sinks, -1)
		before := units
		for _, source := range f.sources {
			for f.send(source) {
				if units++; enough(units) {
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

// spread sets the distances from some ends through the open vertices, by arcs
// that do not already carry full: 1 to follow the flow, -1 to go against it. It
// returns how many open vertices it reached.
func (f *flow) spread(ends []int32, full int8) int {
	start, to, distance := f.g.start, f.g.to, f.distance
	for v := range distance {
		distance[v] = barred
	}
	queue := append(f.queue[:0], ends...)
	for _, v := range ends {
		distance[v] = 0
	}
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		for arc := start[v]; arc < start[v+1]; arc++ {
			if u := to[arc]; distance[u] == barred && f.sides[u] == open && f.carried[arc] != full {
				distance[u], queue = distance[v]+1, append(queue, u)
			}
		}
	}
	f.queue = queue
	return len(queue) - len(ends)
}

// send pushes one unit from a source to a sink, if it finds a way. A vertex from
// which it finds none stays barred for the phase.
func (f *flow) send(source int32) bool {
	start, to, distance := f.g.start, f.g.to, f.distance
	f.path, f.queue = f.path[:0], f.queue[:0] // the arcs taken, and the distances of their heads
	for v := source; f.sides[v] != right; {
		best, nearest := int32(-1), int32(barred)
		for arc := start[v]; arc < start[v+1]; arc++ {
			if d := distance[to[arc]]; d < nearest && f.carried[arc] < 1 {
				best, nearest = arc, d
			}
		}
		switch last := len(f.path) - 1; {
		case best >= 0:
			v, f.path, f.queue = to[best], append(f.path, best), append(f.queue, nearest)
			distance[v] = barred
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

// settle gives the open vertices their sides by a minimum cut: the one nearest
// the sources or the one nearest the sinks, whichever is more even. There must be
// as many sources as sinks.
func (f *flow) settle() {
	near, far := left, right
	if withSinks := f.spread(f.sinks, -1); withSinks > f.spread(f.sources, 1) {
		near, far = right, left
		f.spread(f.sinks, -1)
	}
	for v, own := range f.sides {
		if own == open && f.distance[v] != barred {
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
