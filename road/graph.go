package road

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/lists"
)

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
		return lists.New(n.NumNodes(), func(add func(int32, Segment)) {
			for s, node := range nodes {
				add(int32(node), Segment(s))
			}
		})
	}
	passages := func(side int) rows {
		return lists.New(n.NumSegments(), func(add func(int32, Segment)) {
			for _, passage := range n.Passages {
				add(int32(passage[side]), passage[1-side])
			}
		})
	}
	leaving, entering := ends(n.From), ends(n.To)
	onward, backward := passages(0), passages(1)

	g := &Graph{next: rows{Start: []int32{0}}, adjacent: rows{Start: []int32{0}}}
	for s := range int32(n.NumSegments()) {
		addRow(&g.next, leaving.Of(int32(n.To[s])), onward.Of(s))
		addRow(&g.adjacent, g.next.Of(s), entering.Of(int32(n.From[s])), backward.Of(s))
	}
	g.findComponents()
	return g
}

// Len returns the number of segments.
func (g *Graph) Len() int { return len(g.component) }

// Next lists, in rising order, the other segments that traffic can enter from s.
func (g *Graph) Next(s Segment) []Segment { return g.next.Of(int32(s)) }

// Adjacent lists, in rising order, the other segments that traffic can enter
// from s or leave for s.
func (g *Graph) Adjacent(s Segment) []Segment { return g.adjacent.Of(int32(s)) }

// Components returns the number of connected components.
func (g *Graph) Components() int { return g.components }

// Component returns the component of s. Components are numbered from 0 in the
// order of their first segments.
func (g *Graph) Component(s Segment) int { return int(g.component[s]) }

func (g *Graph) findComponents() {
	g.component = slices.Repeat([]int32{-1}, len(g.adjacent.Start)-1)
	var queue []Segment
	for first := range Segment(len(g.component)) {
		if g.component[first] < 0 {
			queue = flood.Fill(queue[:0], g.Adjacent, g.component, first, int32(g.components))
			g.components++
		}
	}
}

// rows holds a list of segments for each segment, or for each node.
type rows = lists.Lists[Segment]

// addRow appends the next segment's row: the sorted union of the parts, without
// that segment itself.
func addRow(r *rows, parts ...[]Segment) {
	self, from := Segment(len(r.Start)-1), len(r.Items)
	for _, list := range parts {
		for _, s := range list {
			if s != self {
				r.Items = append(r.Items, s)
			}
		}
	}
	slices.Sort(r.Items[from:])
	r.Items = r.Items[:from+len(slices.Compact(r.Items[from:]))]
	r.Start = append(r.Start, int32(len(r.Items)))
}

// Border joins a group of segments to a neighbouring group.
type Border struct {
	To    int32 // the number of that group
	Pairs int32 // adjacent pairs of segments that lie across it
}
