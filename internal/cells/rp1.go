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
		r.begin(c)
		r.finish()
	}
	for r.skipStale() {
		first := r.queue.Pop().ID
		r.bounds[first] = math.Inf(1)
		r.begin(r.cellOf[first])
		for partner, ok := r.nextPartner(); ok; partner, ok = r.nextPartner() {
			r.absorb(partner)
		}
		r.finish()
	}
	return NewHierarchy(r.cellOf), nil
}

// rp1 takes one cell at a time, the current cell, and grows it for as long as no
// other pair can be better. That is usually until it is done, as growing makes a cell
// less dense.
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

	current int32
	turn    int   // counts the cells that have been current
	reached []int // by node, the last turn in which it came within reach

	// The current cell's neighbours, with some that it has absorbed. Most are single
	// nodes, whose order does not depend on its size, so they can wait in a queue.
	singles minheap.Heap // by the change that each would make to what it touches
	larger  []int32
}

type rp1Cell struct {
	first, size, touches int32

	// Its relation to the current cell. These fields are stale unless turn is rp1.turn.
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

// begin makes a cell the current one and lists its partners.
func (r *rp1) begin(c int32) {
	r.current, r.singles, r.larger = c, r.singles[:0], r.larger[:0]
	r.turn++
	r.addNodes(c)
}

// finish lowers the bounds to allow for every union with the current cell.
func (r *rp1) finish() {
	current := &r.cells[r.current]
	own := math.Inf(1)
	offer := func(c int32) {
		switch other := &r.cells[c]; {
		case r.cannotJoin(c):
		case other.first < current.first:
			r.lowerBound(other.first, current.densityWith(other))
		default:
			own = min(own, current.densityWith(other))
		}
	}
	for _, item := range r.singles {
		offer(item.ID)
	}
	for _, c := range r.larger {
		offer(c)
	}
	r.lowerBound(current.first, own)
}

func (r *rp1) lowerBound(first int32, density float64) {
	if density < r.bounds[first] {
		r.bounds[first] = density
		r.queue.Push(density, first)
	}
}

// nextPartner returns the best partner of the current cell, if theirs is sure to
// be the best union of all.
func (r *rp1) nextPartner() (partner int32, ok bool) {
	current := &r.cells[r.current]
	least, first := math.Inf(1), int32(0)
	offer := func(c int32) {
		other := &r.cells[c]
		if d := current.densityWith(other); d < least || d == least && other.first < first {
			partner, least, first, ok = c, d, other.first, true
		}
	}
	for len(r.singles) > 0 && r.cannotJoin(r.singles[0].ID) {
		r.singles.Pop()
	}
	if len(r.singles) > 0 {
		offer(r.singles[0].ID)
	}
	r.larger = slices.DeleteFunc(r.larger, r.cannotJoin)
	for _, c := range r.larger {
		offer(c)
	}
	if ok && r.skipStale() {
		rival := r.queue[0]
		ok = least < rival.Key || least == rival.Key && min(first, current.first) < rival.ID
	}
	return partner, ok
}

// cannotJoin reports whether a neighbour cannot join the current cell, now or later.
func (r *rp1) cannotJoin(c int32) bool {
	a, b := &r.cells[r.current], &r.cells[c]
	return r.cellOf[c] == r.current || !r.fit(a.size, b.size) || !r.grows(a.touches, a.size) || !r.grows(b.touches, b.size)
}

// densityWith returns the density of the current cell's union with a partner.
func (c *rp1Cell) densityWith(partner *rp1Cell) float64 {
	return rpDensity(c.touches+partner.touches-partner.overlap, c.size+partner.size)
}

// absorb unites a partner with the current cell.
func (r *rp1) absorb(partner int32) {
	current, other := &r.cells[r.current], &r.cells[partner]
	r.bounds[current.first], r.bounds[other.first] = math.Inf(1), math.Inf(1)
	current.first = min(current.first, other.first)
	current.size += other.size
	current.touches += other.touches - other.overlap
	r.addNodes(partner)
	r.ring[r.current], r.ring[partner] = r.ring[partner], r.ring[r.current]
}

// addNodes gives the nodes of a cell to the current one, and extends its reach.
func (r *rp1) addNodes(c int32) {
	for v := r.ring[c]; ; v = r.ring[v] {
		r.cellOf[v] = r.current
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
	if cell := &r.cells[c]; c != r.current && !cell.listed {
		cell.listed = true
		if cell.size > 1 {
			r.larger = append(r.larger, c)
		}
		r.queueSingle(c)
	}
}

func (r *rp1) count(c, v int32) {
	switch cell := &r.cells[c]; {
	case cell.turn != r.turn:
		cell.turn, cell.overlap, cell.counted, cell.listed = r.turn, 1, v, false
	case cell.counted != v:
		cell.overlap, cell.counted = cell.overlap+1, v
		r.queueSingle(c)
	}
}

// queueSingle queues a partner that is a single node. Overlaps only grow, so its latest
// entry comes before its others.
func (r *rp1) queueSingle(c int32) {
	if cell := &r.cells[c]; cell.listed && cell.size == 1 {
		r.singles.Push(float64(cell.touches-cell.overlap), c)
	}
}
