package search

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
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
