package cells

import (
	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/road"
)

// RP2 returns one level of connected cells of at most maxSize nodes. Each step
// takes the densest cell that is denser than minDensity and has a neighbour that
// fits, and unites it with the densest such neighbour. A cell's density is the
// number of segments and passages that enter or leave it over its number of nodes.
func RP2(net *road.Network, maxSize int, minDensity float64) (Hierarchy, error) {
	if err := CheckRP(maxSize, minDensity); err != nil {
		return nil, err
	}
	r := newRP2(net, rpLimits{maxSize, minDensity})
	for len(r.queue) > 0 {
		top := r.queue.Pop()
		if r.parent[top.ID] != top.ID || r.cells[top.ID].density() != -top.Key {
			continue // it has been united since
		}
		// Cells only grow, so one that finds no partner now never will.
		if partner, between := r.densestNeighbor(top.ID); between > 0 {
			r.unite(top.ID, partner, between)
		}
	}
	for v, p := range r.parent {
		r.parent[v] = r.parent[p] // a parent comes before its children
	}
	return NewHierarchy(r.parent), nil
}

// rp2 names each cell by its first node.
type rp2 struct {
	rpLimits
	parent []int32 // by node, leading to its cell
	cells  []rp2Cell
	arcs   []rp2Arc     // arc 0 stands for none
	queue  minheap.Heap // by falling density
}

type rp2Cell struct {
	size, crossings int32
	head, tail      int32 // its list of arcs, which has all that lead to a partner
}

// rp2Arc is a segment or passage, seen from either end.
type rp2Arc struct{ to, next int32 }

func (c *rp2Cell) density() float64 { return rpDensity(c.crossings, c.size) }

func newRP2(net *road.Network, limits rpLimits) *rp2 {
	n := net.NumNodes()
	r := &rp2{
		rpLimits: limits, parent: upTo(n), cells: make([]rp2Cell, n),
		arcs: make([]rp2Arc, 1, 1+2*(len(net.From)+len(net.Passages))), queue: make(minheap.Heap, 0, n),
	}
	eachArc(net, func(from, to road.Node) {
		arc := int32(len(r.arcs))
		r.arcs = append(r.arcs, rp2Arc{to: int32(to)})
		r.extend(&r.cells[from], arc, arc)
		r.cells[from].crossings++
	})
	for c := range int32(n) {
		r.cells[c].size = 1
		r.enqueue(c)
	}
	return r
}

func (r *rp2) enqueue(c int32) {
	if cell := &r.cells[c]; r.grows(cell.crossings, cell.size) {
		r.queue.Push(-cell.density(), c)
	}
}

// extend adds a list of arcs, which may be empty, to the end of a cell's.
func (r *rp2) extend(cell *rp2Cell, head, tail int32) {
	if head == 0 {
		return
	}
	if cell.head == 0 {
		cell.head = head
	} else {
		r.arcs[cell.tail].next = head
	}
	cell.tail, r.arcs[tail].next = tail, 0
}

func (r *rp2) cellOf(v int32) int32 {
	for r.parent[v] != v {
		r.parent[v] = r.parent[r.parent[v]]
		v = r.parent[v]
	}
	return v
}

// densestNeighbor returns the densest neighbour that fits and the number of arcs
// to it, which is 0 if none fits. It forgets the arcs that can lead to no partner.
func (r *rp2) densestNeighbor(c int32) (partner, between int32) {
	cell, most := &r.cells[c], 0.0
	next := cell.head
	for cell.head = 0; next != 0; {
		arc := next
		next = r.arcs[arc].next
		other := r.cellOf(r.arcs[arc].to)
		if other == c || !r.fit(cell.size, r.cells[other].size) {
			continue
		}
		r.arcs[arc].to = other
		r.extend(cell, arc, arc)
		if d := r.cells[other].density(); d > most || d == most && other < partner {
			partner, between, most = other, 0, d
		}
		if other == partner {
			between++
		}
	}
	return partner, between
}

func (r *rp2) unite(a, b, between int32) {
	a, b = min(a, b), max(a, b)
	kept, gone := &r.cells[a], &r.cells[b]
	r.parent[b] = a
	kept.size += gone.size
	kept.crossings += gone.crossings - 2*between
	r.extend(kept, gone.head, gone.tail)
	r.enqueue(a)
}
