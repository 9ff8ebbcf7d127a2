package cells

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/road"
)

// RP1 returns one level of connected cells of at most maxSize nodes. Each step
// unites the two neighbouring cells, both denser than minDensity, whose union is
// least dense. A cell's density is the number of outside nodes that it touches
// over the number of its own.
func RP1(net *road.Network, maxSize int, minDensity float64) (Hierarchy, error) {
	if err := CheckRP(maxSize, minDensity); err != nil {
		return nil, err
	}
	r := newRP1(NewGraph(net), rpLimits{maxSize, minDensity})
	for c := range int32(len(r.cells)) {
		r.take(c)
		r.putBack()
	}
	for r.skipStale() {
		first := r.queue.Pop().ID
		r.bounds[first] = math.Inf(1)
		r.take(r.cellOf[first])
		for partner, ok := r.nextPartner(); ok; partner, ok = r.nextPartner() {
			r.absorb(partner)
		}
		r.putBack()
	}
	return newHierarchy(r.cellOf), nil
}

// rp1 keeps one cell in hand, and grows it for as long as no other pair can be
// better. That is usually until it is done, as growing makes a cell less dense.
//
// A cell's reach is its nodes and those that they touch. A union touches as many
// nodes as its two parts do, less the overlap of their reaches, so a step need
// only count the overlaps at the nodes that it brings within reach.
type rp1 struct {
	rpLimits
	g      *Graph
	cells  []rp1Cell
	cellOf []int32 // by node
	ring   []int32 // by node, the next of its cell; cell c holds node c

	// By first node: no union of that cell with a later one is less dense. The
	// queue holds the finite bounds, and stale ones that differ from them.
	bounds []float64
	queue  minheap.Heap

	held    int32
	turn    int   // counts the cells taken in hand
	reached []int // by node, the last turn in which it came within reach

	// The held cell's neighbours, with some that it has absorbed. Most are lone
	// nodes, whose order does not depend on its size, so they can wait in a queue.
	lone   minheap.Heap // by the change that each would make to what it touches
	larger []int32
}

type rp1Cell struct {
	first, size, touches int32

	// How it stands to the cell held in this turn.
	overlap int32
	counted int32 // the last node added to the overlap
	listed  bool  // among the partners
	turn    int
}

func newRP1(g *Graph, limits rpLimits) *rp1 {
	n := g.Len()
	r := &rp1{
		rpLimits: limits, g: g, cells: make([]rp1Cell, n), cellOf: upTo(n), ring: upTo(n),
		bounds: make([]float64, n), queue: make(minheap.Heap, 0, n), reached: make([]int, n),
	}
	for v := range int32(n) {
		r.cells[v] = rp1Cell{first: v, size: 1, touches: g.start[v+1] - g.start[v]}
		r.bounds[v] = math.Inf(1)
	}
	return r
}

// skipStale reports whether the queue has a current bound, and brings it to the top.
func (r *rp1) skipStale() bool {
	for len(r.queue) > 0 && r.queue[0].Key != r.bounds[r.queue[0].ID] {
		r.queue.Pop()
	}
	return len(r.queue) > 0
}

// take puts a cell in hand and lists its partners.
func (r *rp1) take(c int32) {
	r.held, r.lone, r.larger = c, r.lone[:0], r.larger[:0]
	r.turn++
	r.enclose(c)
}

// putBack lowers the bounds to allow for every union with the cell in hand.
func (r *rp1) putBack() {
	held := &r.cells[r.held]
	own := math.Inf(1)
	offer := func(c int32) {
		switch other := &r.cells[c]; {
		case r.barred(c):
		case other.first < held.first:
			r.lower(other.first, held.densityWith(other))
		default:
			own = min(own, held.densityWith(other))
		}
	}
	for _, item := range r.lone {
		offer(item.ID)
	}
	for _, c := range r.larger {
		offer(c)
	}
	r.lower(held.first, own)
}

func (r *rp1) lower(first int32, density float64) {
	if density < r.bounds[first] {
		r.bounds[first] = density
		r.queue.Push(density, first)
	}
}

// nextPartner returns the best partner of the cell in hand, if theirs is sure to
// be the best union of all.
func (r *rp1) nextPartner() (partner int32, ok bool) {
	held := &r.cells[r.held]
	least, first := math.Inf(1), int32(0)
	offer := func(c int32) {
		other := &r.cells[c]
		if d := held.densityWith(other); d < least || d == least && other.first < first {
			partner, least, first, ok = c, d, other.first, true
		}
	}
	for len(r.lone) > 0 && r.barred(r.lone[0].ID) {
		r.lone.Pop()
	}
	if len(r.lone) > 0 {
		offer(r.lone[0].ID)
	}
	r.larger = slices.DeleteFunc(r.larger, r.barred)
	for _, c := range r.larger {
		offer(c)
	}
	if ok && r.skipStale() {
		rival := r.queue[0]
		ok = least < rival.Key || least == rival.Key && min(first, held.first) < rival.ID
	}
	return partner, ok
}

// barred reports whether a neighbour cannot join the cell in hand, now or later.
func (r *rp1) barred(c int32) bool {
	a, b := &r.cells[r.held], &r.cells[c]
	return r.cellOf[c] == r.held || !r.fit(a.size, b.size) || !r.grows(a.touches, a.size) || !r.grows(b.touches, b.size)
}

// densityWith returns the density of the held cell's union with a partner.
func (c *rp1Cell) densityWith(partner *rp1Cell) float64 {
	return rpDensity(c.touches+partner.touches-partner.overlap, c.size+partner.size)
}

// absorb unites a partner with the cell in hand.
func (r *rp1) absorb(partner int32) {
	held, other := &r.cells[r.held], &r.cells[partner]
	r.bounds[held.first], r.bounds[other.first] = math.Inf(1), math.Inf(1)
	held.first = min(held.first, other.first)
	held.size += other.size
	held.touches += other.touches - other.overlap
	r.enclose(partner)
	r.ring[r.held], r.ring[partner] = r.ring[partner], r.ring[r.held]
}

// enclose gives the nodes of a cell to the one in hand, and extends its reach.
func (r *rp1) enclose(c int32) {
	for v := r.ring[c]; ; v = r.ring[v] {
		r.cellOf[v] = r.held
		r.reach(v)
		for _, u := range r.g.neighbors(v) {
			r.reach(u)
		}
		if v == c {
			return
		}
	}
}

// reach adds a node, once, to the overlap of every cell that also reaches it, and
// lists its cell as a partner.
func (r *rp1) reach(v int32) {
	if r.reached[v] == r.turn {
		return
	}
	r.reached[v] = r.turn
	for _, u := range r.g.neighbors(v) {
		r.count(r.cellOf[u], v)
	}
	c := r.cellOf[v]
	r.count(c, v)
	if cell := &r.cells[c]; c != r.held && !cell.listed {
		cell.listed = true
		if cell.size > 1 {
			r.larger = append(r.larger, c)
		}
		r.rank(c)
	}
}

func (r *rp1) count(c, v int32) {
	switch cell := &r.cells[c]; {
	case cell.turn != r.turn:
		cell.turn, cell.overlap, cell.counted, cell.listed = r.turn, 1, v, false
	case cell.counted != v:
		cell.overlap, cell.counted = cell.overlap+1, v
		r.rank(c)
	}
}

// rank queues a partner that is a lone node. Overlaps only grow, so its latest
// entry comes before its others.
func (r *rp1) rank(c int32) {
	if cell := &r.cells[c]; cell.listed && cell.size == 1 {
		r.lone.Push(float64(cell.touches-cell.overlap), c)
	}
}
