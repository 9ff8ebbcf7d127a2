package macro

import (
	"slices"

	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// level divides the nodes among networks. The vertices of a network are nodes on
// the first level, and on the others the macronodes of the level below.
type level struct {
	network  []int32 // by node
	vertex   []int32 // by node: the vertex of its network that holds it
	networks []network
}

// network is the inside of one macronode or, on the top level, all there is.
type network struct {
	arcs  [][]road.Segment // by vertex: the open segments to its other vertices
	trees []tree           // by vertex; none on the top level
}

// newLevel makes a network of the nodes with each label, and a vertex of those
// with each label below. Labels run from 0 without gaps.
func (x *Index) newLevel(labels, below []int32, costs []uint32) level {
	l := level{network: labels, vertex: make([]int32, len(labels))}
	if len(labels) > 0 {
		l.networks = make([]network, slices.Max(labels)+1)
	}
	vertices := slices.Repeat([]int32{-1}, len(labels)) // by label below
	for v, label := range labels {
		if n := &l.networks[label]; vertices[below[v]] < 0 {
			vertices[below[v]], n.arcs = int32(len(n.arcs)), append(n.arcs, nil)
		}
		l.vertex[v] = vertices[below[v]]
	}
	for s, from := range x.net.From {
		if to := x.net.To[s]; costs[s] < cch.Infinity && labels[from] == labels[to] && below[from] != below[to] {
			arcs := &l.networks[labels[from]].arcs[l.vertex[from]]
			*arcs = append(*arcs, road.Segment(s))
		}
	}
	return l
}

// macronodes labels the strongly connected pieces of each cell, by Kosaraju's two
// searches. One-way streets and closures can leave a cell with no way from where
// a path enters to where it must leave; such a piece always has one.
func (x *Index) macronodes(cell []int32, costs []uint32) []int32 {
	type visit struct {
		node road.Node
		rest []road.Segment
	}
	var stack []visit
	// search labels the unlabelled nodes that root reaches within its cell, and
	// appends each to done once all beyond it are.
	search := func(a adjacency, root road.Node, labels []int32, label int32, done []road.Node) []road.Node {
		stack, labels[root] = append(stack, visit{root, a.at(root)}), label
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			if len(top.rest) == 0 {
				done, stack = append(done, top.node), stack[:len(stack)-1]
				continue
			}
			s := top.rest[0]
			top.rest = top.rest[1:]
			if v := a.far[s]; labels[v] < 0 && cell[v] == cell[root] && costs[s] < cch.Infinity {
				stack, labels[v] = append(stack, visit{v, a.at(v)}), label
			}
		}
		return done
	}
	seen, order := slices.Repeat([]int32{-1}, len(cell)), make([]road.Node, 0, len(cell))
	for v := range road.Node(len(cell)) {
		if seen[v] < 0 {
			order = search(x.out, v, seen, 0, order)
		}
	}
	labels, count := slices.Repeat([]int32{-1}, len(cell)), int32(0)
	var piece []road.Node
	for _, v := range slices.Backward(order) {
		if labels[v] < 0 {
			piece = search(x.in, v, labels, count, piece[:0])
			count++
		}
	}
	return labels
}

// alone gives each node a label of its own.
func alone(nodes int) []int32 {
	labels := make([]int32, nodes)
	for v := range labels {
		labels[v] = int32(v)
	}
	return labels
}
