package road

import "slices"

// Graph is the road graph: segments are its vertices, and two are adjacent when
// traffic can pass from one to the other. It never changes, so it is safe to
// share; the slices that it returns must not be written to.
type Graph struct {
	next, adjacent rows
	component      []int32
	components     int
}

// NewGraph builds the road graph of a network.
func NewGraph(n *Network) *Graph {
	ends := func(nodes []Node) rows {
		return group(n.NumNodes(), len(nodes), func(i int) (int32, Segment) { return int32(nodes[i]), Segment(i) })
	}
	passages := func(side int) rows {
		return group(n.NumSegments(), len(n.Passages), func(i int) (int32, Segment) {
			return int32(n.Passages[i][side]), n.Passages[i][1-side]
		})
	}
	leaving, entering := ends(n.From), ends(n.To)
	onward, backward := passages(0), passages(1)

	g := &Graph{next: rows{start: []int32{0}}, adjacent: rows{start: []int32{0}}}
	for s := range int32(n.NumSegments()) {
		g.next.add(leaving.row(int32(n.To[s])), onward.row(s))
		g.adjacent.add(g.next.row(s), entering.row(int32(n.From[s])), backward.row(s))
	}
	g.findComponents()
	return g
}

// Len returns the number of segments.
func (g *Graph) Len() int { return len(g.component) }

// Next lists, in rising order, the other segments that traffic can enter from s.
func (g *Graph) Next(s Segment) []Segment { return g.next.row(int32(s)) }

// Adjacent lists, in rising order, the other segments that traffic can enter
// from s or leave for s.
func (g *Graph) Adjacent(s Segment) []Segment { return g.adjacent.row(int32(s)) }

// Components returns the number of connected components.
func (g *Graph) Components() int { return g.components }

// Component returns the component of s. Components are numbered from 0 in the
// order of their first segments.
func (g *Graph) Component(s Segment) int { return int(g.component[s]) }

func (g *Graph) findComponents() {
	g.component = slices.Repeat([]int32{-1}, len(g.adjacent.start)-1)
	var stack []Segment
	for first := range g.component {
		if g.component[first] >= 0 {
			continue
		}
		g.component[first] = int32(g.components)
		for stack = append(stack, Segment(first)); len(stack) > 0; {
			s := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, u := range g.Adjacent(s) {
				if g.component[u] < 0 {
					g.component[u] = int32(g.components)
					stack = append(stack, u)
				}
			}
		}
		g.components++
	}
}

// rows is a list of lists in two flat arrays.
type rows struct {
	start []int32
	items []Segment
}

func (r *rows) row(i int32) []Segment { return r.items[r.start[i]:r.start[i+1]] }

// add appends the next segment's row: the sorted union of the lists, without
// that segment itself.
func (r *rows) add(lists ...[]Segment) {
	self, from := Segment(len(r.start)-1), len(r.items)
	for _, list := range lists {
		for _, s := range list {
			if s != self {
				r.items = append(r.items, s)
			}
		}
	}
	slices.Sort(r.items[from:])
	r.items = r.items[:from+len(slices.Compact(r.items[from:]))]
	r.start = append(r.start, int32(len(r.items)))
}

// group sorts count items into the given number of rows.
func group(size, count int, item func(i int) (row int32, s Segment)) rows {
	r := rows{start: make([]int32, size+2), items: make([]Segment, count)}
	for i := range count {
		row, _ := item(i)
		r.start[row+2]++
	}
	for i := 2; i < len(r.start); i++ {
		r.start[i] += r.start[i-1]
	}
	for i := range count {
		row, s := item(i)
		r.items[r.start[row+1]] = s
		r.start[row+1]++
	}
	r.start = r.start[:size+1]
	return r
}
