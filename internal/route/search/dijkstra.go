// Package search finds least-cost ways on the bare network: by Dijkstra's
// algorithm, by A* and by ALT. They are exact and need little preparation, so the
// faster methods are tested and measured against them.
//
// Costs come with each query, one for each segment. A Graph is safe to share; a
// searcher serves one goroutine.
package search

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// nowhere is the target of a search that runs until nothing is left.
const nowhere road.Node = -1

// Dijkstra searches evenly in all directions.
type Dijkstra struct{ tree }

// NewDijkstra returns a searcher.
func NewDijkstra(g *Graph) *Dijkstra { return &Dijkstra{newTree(g)} }

// Path returns the least cost from one node to another and the segments of a way
// that has it, or Infinity and nil.
func (d *Dijkstra) Path(costs []uint32, from, to road.Node) (uint32, []road.Segment) {
	d.grow(&d.g.out, costs, from, to, nil)
	return d.path(from, to)
}

type label struct {
	cost uint32       // of the best way here so far
	rest uint32       // a lower bound on the way from here to the target
	via  road.Segment // the last segment of the best way
}

// tree is the tree of least-cost ways that one search grows. The next search clears
// only the nodes that it reached.
type tree struct {
	g       *Graph
	labels  []label
	reached []road.Node
	queue   minheap.Heap
}

func newTree(g *Graph) tree {
	return tree{g: g, labels: slices.Repeat([]label{{cost: Infinity}}, g.net.NumNodes())}
}

// grow settles nodes until the target is next. The estimate, if there is one, must
// never exceed the true cost from a node to the target.
func (t *tree) grow(side *adjacency, costs []uint32, from, to road.Node, estimate func(road.Node) uint32) {
	for _, v := range t.reached {
		t.labels[v] = label{cost: Infinity}
	}
	t.reached, t.queue = append(t.reached[:0], from), t.queue[:0]
	t.labels[from].cost = 0
	t.queue.Push(0, int32(from))
	for len(t.queue) > 0 {
		item := t.queue.Pop()
		v := road.Node(item.ID)
		if v == to {
			return
		}
		here := t.labels[v]
		if item.Key > float64(here.cost+here.rest) {
			continue // a better way came since
		}
		for _, arc := range side.at(v) {
			there, offer := &t.labels[arc.Node], uint64(here.cost)+uint64(costs[arc.Segment])
			if offer >= uint64(there.cost) {
				continue
			}
			if there.cost == Infinity {
				t.reached = append(t.reached, arc.Node)
				if estimate != nil {
					there.rest = estimate(arc.Node)
				}
			}
			there.cost, there.via = uint32(offer), arc.Segment
			t.queue.Push(float64(there.cost+there.rest), int32(arc.Node))
		}
	}
}

func (t *tree) path(from, to road.Node) (uint32, []road.Segment) {
	if t.labels[to].cost == Infinity {
		return Infinity, nil
	}
	var path []road.Segment
	for v := to; v != from; v = t.g.net.From[t.labels[v].via] {
		path = append(path, t.labels[v].via)
	}
	slices.Reverse(path)
	return t.labels[to].cost, path
}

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
