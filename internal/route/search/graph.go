// Package search finds least-cost ways on the bare network: by Dijkstra's
// algorithm, by A* and by ALT. They are exact and need little preparation, so the
// faster methods are tested and measured against them.
//
// Costs come with each query, one for each segment. A Graph is safe to share; a
// searcher serves one goroutine.
package search

import (
	"slices"

	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// Infinity is the cost of a closed segment, and of a way that does not exist. Any
// way that would cost as much counts as none.
const Infinity = cch.Infinity

// Arc is a segment seen from one of its ends.
type Arc struct {
	Node    road.Node // the other end
	Segment road.Segment
}

// Graph lists the segments at each node. Loops are left out. It never changes, and
// the slices that it returns must not be written to.
type Graph struct {
	net     *road.Network
	out, in adjacency
}

// NewGraph returns the graph of a network.
func NewGraph(net *road.Network) *Graph {
	n := net.NumNodes()
	return &Graph{net, newAdjacency(n, net.From, net.To), newAdjacency(n, net.To, net.From)}
}

// Out lists the segments that leave v.
func (g *Graph) Out(v road.Node) []Arc { return g.out.at(v) }

// In lists the segments that arrive at v.
func (g *Graph) In(v road.Node) []Arc { return g.in.at(v) }

type adjacency struct {
	first []int32
	arcs  []Arc
}

func newAdjacency(nodes int, near, far []road.Node) adjacency {
	first := make([]int32, nodes+1)
	for s, v := range near {
		if v != far[s] {
			first[v+1]++
		}
	}
	for v := range nodes {
		first[v+1] += first[v]
	}
	arcs, next := make([]Arc, first[nodes]), slices.Clone(first)
	for s, v := range near {
		if v != far[s] {
			arcs[next[v]] = Arc{far[s], road.Segment(s)}
			next[v]++
		}
	}
	return adjacency{first, arcs}
}

func (a *adjacency) at(v road.Node) []Arc { return a.arcs[a.first[v]:a.first[v+1]] }
