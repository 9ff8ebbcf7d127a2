package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// survey follows the borders between blocks from tick to tick, so that a tick
// visits only the segments that changed block. It knows a block by its slot, a
// dense number that shows in none of its results.
type survey struct {
	roads     *road.Graph
	slot      []int32      // by segment
	id        []road.Block // by slot; 0 if vacant
	component []int32      // by slot
	slotOf    map[road.Block]int32
	vacant    []int32
	blocks    ward.Graph
	vertex    []int32 // by slot: its place in the last Graph
}

// shift is a segment that has left a block.
type shift struct {
	segment road.Segment
	from    road.Block
}

func newSurvey(g *road.Graph, blocks []road.Block) *survey {
	sv := &survey{roads: g, slot: make([]int32, len(blocks)), slotOf: map[road.Block]int32{}}
	for s, b := range blocks {
		sv.slot[s] = sv.claim(b, road.Segment(s))
	}
	sv.blocks.Survey(g, sv.slot)
	return sv
}

// claim returns the slot of a block that holds s, finding it one if it is new.
func (sv *survey) claim(b road.Block, s road.Segment) int32 {
	slot, ok := sv.slotOf[b]
	if ok {
		return slot
	}
	if last := len(sv.vacant) - 1; last >= 0 {
		slot, sv.vacant = sv.vacant[last], sv.vacant[:last]
	} else {
		slot = sv.blocks.Add()
		sv.id, sv.component, sv.vertex = append(sv.id, 0), append(sv.component, 0), append(sv.vertex, 0)
	}
	sv.slotOf[b], sv.id[slot], sv.component[slot] = slot, b, int32(sv.roads.Component(s))
	return slot
}

// follow takes in the next tick's blocks, and appends what changed to shifts.
func (sv *survey) follow(blocks []road.Block, shifts []shift) []shift {
	for s, b := range blocks {
		if from := sv.id[sv.slot[s]]; from != b {
			s := road.Segment(s)
			shifts = append(shifts, shift{s, from})
			sv.blocks.Move(sv.roads, sv.slot, s, sv.claim(b, s))
		}
	}
	return shifts
}

// graph returns the block graph at these levels.
func (sv *survey) graph(levels road.Levels) *Graph {
	g := &Graph{variance: sv.tally(levels)}
	slots := sv.occupied()
	g.ids, g.tallies = make([]road.Block, len(slots)), make([]road.Tally, len(slots))
	g.component, g.start = make([]int32, len(slots)), make([]int32, len(slots)+1)
	for v, slot := range slots {
		sv.vertex[slot] = int32(v)
		g.ids[v], g.tallies[v], g.component[v] = sv.id[slot], sv.blocks.Tallies[slot], sv.component[slot]
		g.start[v+1] = g.start[v] + int32(len(sv.blocks.Borders[slot]))
	}
	// Each vertex, in order, adds itself to its neighbours' rows, which sorts them.
	g.next, g.pairs = make([]int32, g.start[len(slots)]), make([]int32, g.start[len(slots)])
	free := slices.Clone(g.start)
	for v, slot := range slots {
		for _, border := range sv.blocks.Borders[slot] {
			at := &free[sv.vertex[border.To]]
			g.next[*at], g.pairs[*at] = int32(v), border.Pairs
			*at++
		}
	}
	return g
}

// tally sums the levels of each block, and returns their variance over all.
func (sv *survey) tally(levels road.Levels) float64 {
	tallies := sv.blocks.Tallies
	clear(tallies)
	var squares float64
	for s, level := range levels {
		tallies[sv.slot[s]].Add(level)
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
func (sv *survey) occupied() []int32 {
	slots := make([]int32, 0, len(sv.slotOf))
	for slot, b := range sv.id {
		if sv.blocks.Tallies[slot].Size > 0 {
			slots = append(slots, int32(slot))
		} else if b != 0 {
			delete(sv.slotOf, b)
			sv.id[slot], sv.vacant = 0, append(sv.vacant, int32(slot))
		}
	}
	slices.SortFunc(slots, func(a, b int32) int { return cmp.Compare(sv.id[a], sv.id[b]) })
	return slots
}
