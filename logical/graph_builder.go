package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// graphBuilder makes the block graph of each tick. Unless it is given them, it keeps the borders
// between blocks from tick to tick, and updates them only where a segment changed block. It
// numbers the blocks densely by slot; a slot is reused once its block is gone.
type graphBuilder struct {
	roads     *road.Graph
	positions []road.Position // by segment, or nil
	slot      []int32         // by segment
	id        []road.Block    // by slot; 0 if vacant
	component []int32         // by slot
	slotOf    map[road.Block]int32
	vacant    []int32
	inOrder   []int32 // the slots that are not vacant; in order of id after occupied
	last      Graph   // whose memory the next one takes over
	blocks    ward.Graph
	moves     ward.Moves
	allPairs  int
	vertex    []int32 // by slot: its vertex in the last Graph
}

// blockChange is a segment that has left a block.
type blockChange struct {
	segment road.Segment
	from    int32 // its index among the last tick's blocks, or none
}

func newGraphBuilder(g *road.Graph, positions []road.Position, blocks []road.Block) *graphBuilder {
	gb := &graphBuilder{roads: g, positions: positions, slot: make([]int32, len(blocks)), slotOf: map[road.Block]int32{}}
	for s, b := range blocks {
		gb.slot[s] = gb.slotFor(b, road.Segment(s))
		gb.allPairs += len(g.Adjacent(road.Segment(s)))
	}
	gb.allPairs /= 2
	gb.moves.Forget()
	return gb
}

// slotFor returns the slot of a block that holds s, finding it one if it is new.
func (gb *graphBuilder) slotFor(b road.Block, s road.Segment) int32 {
	slot, ok := gb.slotOf[b]
	if ok {
		return slot
	}
	if last := len(gb.vacant) - 1; last >= 0 {
		slot, gb.vacant = gb.vacant[last], gb.vacant[:last]
	} else {
		slot = gb.blocks.Add()
		gb.id, gb.component, gb.vertex = append(gb.id, 0), append(gb.component, 0), append(gb.vertex, 0)
	}
	gb.slotOf[b], gb.id[slot], gb.component[slot] = slot, b, int32(gb.roads.Component(s))
	gb.inOrder = append(gb.inOrder, slot)
	return slot
}

// update takes in the next tick's blocks, and appends what changed to changes.
func (gb *graphBuilder) update(blocks []road.Block, changes []blockChange) []blockChange {
	for s, b := range blocks {
		if slot := gb.slot[s]; gb.id[slot] != b {
			s := road.Segment(s)
			changes = append(changes, blockChange{s, gb.vertex[slot]})
			gb.moves.Move(gb.slot, s, gb.slotFor(b, s))
		}
	}
	return changes
}

// ownBorders brings the borders that gb keeps up to date, and returns them as graph takes them.
func (gb *graphBuilder) ownBorders() ([]road.Block, [][]road.Border) {
	gb.moves.Apply(&gb.blocks, gb.roads, gb.slot)
	return gb.id, gb.blocks.Borders
}

// graph returns the block graph at these levels, given the borders of the blocks in any order. It
// is valid until the next call, except for its ids.
func (gb *graphBuilder) graph(levels road.Levels, ids []road.Block, borders [][]road.Border) *Graph {
	g := &gb.last
	g.variance, g.allPairs = gb.tally(levels), gb.allPairs
	slots := gb.occupied()
	g.ids, g.tallies = make([]road.Block, len(slots)), resized(g.tallies, len(slots))
	g.component, g.start = resized(g.component, len(slots)), resized(g.start, len(slots)+1)
	for v, slot := range slots {
		gb.vertex[slot] = int32(v)
		g.ids[v], g.tallies[v], g.component[v] = gb.id[slot], gb.blocks.Tallies[slot], gb.component[slot]
	}
	if gb.positions != nil {
		gb.blocks.SumPositions(gb.positions, gb.slot)
		g.positions = resized(g.positions, len(slots))
		for v, slot := range slots {
			g.positions[v] = gb.blocks.Positions[slot]
		}
	}
	gb.link(g, ids, borders)
	return g
}

// link gives a graph the borders of its vertices.
func (gb *graphBuilder) link(g *Graph, ids []road.Block, borders [][]road.Border) {
	vertex, given := make([]int32, len(ids)), make([]int32, len(g.ids)) // each is the other's inverse
	for i, b := range ids {
		if b != 0 {
			vertex[i] = gb.vertex[gb.slotOf[b]]
			given[vertex[i]] = int32(i)
		}
	}
	for v, i := range given {
		g.start[v+1] = g.start[v] + int32(len(borders[i]))
	}
	// Each vertex, in order, adds itself to its neighbours' rows, which sorts them.
	g.next, g.pairs = resized(g.next, int(g.start[len(given)])), resized(g.pairs, int(g.start[len(given)]))
	free := slices.Clone(g.start)
	for v, i := range given {
		for _, border := range borders[i] {
			at := &free[vertex[border.To]]
			g.next[*at], g.pairs[*at] = int32(v), border.Pairs
			*at++
		}
	}
}

// tally sums the levels of each block, and returns their variance over all.
func (gb *graphBuilder) tally(levels road.Levels) float64 {
	tallies := gb.blocks.Tallies
	clear(tallies)
	var squares float64
	for s, level := range levels {
		tallies[gb.slot[s]].Add(level)
		known := float64(max(level, 0))
		squares += known * known
	}
	var all road.Tally
	for _, t := range tallies {
		all = all.Plus(t)
	}
	n := float64(max(all.Known, 1))
	mean := float64(all.Sum) / n
	return max(0, squares/n-mean*mean)
}

// occupied frees the slots of blocks that are gone, and lists the others in
// order of id.
func (gb *graphBuilder) occupied() []int32 {
	gb.inOrder = slices.DeleteFunc(gb.inOrder, func(slot int32) bool {
		gone := gb.blocks.Tallies[slot].Size == 0
		if gone {
			delete(gb.slotOf, gb.id[slot])
			gb.id[slot], gb.vacant = 0, append(gb.vacant, slot)
		}
		return gone
	})
	// Only the new blocks at the end are out of order, so this is quick.
	slices.SortStableFunc(gb.inOrder, func(a, b int32) int { return cmp.Compare(gb.id[a], gb.id[b]) })
	return gb.inOrder
}

// resized returns a slice of n items that uses the memory of the old one if it can. They are not cleared.
func resized[T any](old []T, n int) []T { return slices.Grow(old[:0], n)[:n] }
