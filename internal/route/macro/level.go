package macro

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/strong"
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

// macronodes labels the strongly connected pieces of each cell. One-way streets and
// closures can leave a cell with no way from where a path enters to where it must
// leave; such a piece always has one.
func (x *Index) macronodes(cell []int32, costs []uint32) []int32 {
	labels, _ := strong.Components(x.net, func(s road.Segment) bool {
		return costs[s] < cch.Infinity && cell[x.net.From[s]] == cell[x.net.To[s]]
	})
	return labels
}

// singletons gives each node a label of its own.
func singletons(nodes int) []int32 {
	labels := make([]int32, nodes)
	for v := range labels {
		labels[v] = int32(v)
	}
	return labels
}
