package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
)

// bridger is the working memory of bridge.
type bridger struct {
	gains    []float64 // by vertex: of joining the part, as if it touched it
	losses   []float64 // by vertex: what a negative gain is below 0
	inside   []float64 // by vertex: its adjacent pairs with its own part, before any bridge
	via      []int32   // by vertex: the one before it on the path from the part, or none
	frontier minheap.Heap
	path     []int32
}

// buildBridges lets each of these parts build bridges.
func (s *solver) buildBridges(pl *plan, parts []int32) {
	b := &s.bridger
	b.inside = b.inside[:0]
	for v := range s.g.len() {
		b.inside = append(b.inside, float64(-s.uncutPairs(pl, v, none)))
	}
	s.mover.prepare(pl)
	for _, part := range parts {
		s.bridge(pl, part)
	}
	s.moveQueued(pl)
}

// bridge lets a part reach blocks that would suit it but do not touch it, such as a
// queue two streets from a jam. Single moves never get there, because moving any block
// in between raises the cost. It is Dijkstra's search outward from the part, where the
// penalty of a path is the sum of those rises.
func (s *solver) bridge(pl *plan, part int32) {
	b := &s.bridger
	bestGain := s.computeGains(pl, part)
	b.via = b.via[:0]
	for v, own := range pl.part {
		b.via = append(b.via, none)
		if own == part {
			b.via[v] = int32(v)
		}
	}
	reachOn := func(v int32, penalty float64) {
		for _, u := range s.g.adjacent(v) {
			if onward := penalty + b.losses[u]; b.via[u] == none && onward < bestGain {
				b.via[u] = v
				b.frontier.Push(onward, u)
			}
		}
	}
	for v, own := range pl.part {
		if own == part {
			reachOn(int32(v), 0)
		}
	}
	for len(b.frontier) > 0 {
		top := b.frontier.Pop()
		v, penalty := top.ID, top.Key
		if penalty > 0 && b.gains[v] > penalty && s.tryPath(pl, v, part) {
			penalty = 0
		}
		reachOn(v, penalty)
	}
}

// computeGains works out what each block would gain by joining a part, and returns the
// largest gain.
func (s *solver) computeGains(pl *plan, part int32) (bestGain float64) {
	b := &s.bridger
	b.gains = append(b.gains[:0], make([]float64, len(pl.part))...)
	b.losses = append(b.losses[:0], b.gains...)
	for v := range s.g.len() {
		if own := pl.part[v]; own != part && own != none {
			gain := s.leavingGain(pl, v) - s.joiningCost(pl, v, part) - s.cutPrice*b.inside[v]
			b.gains[v], b.losses[v], bestGain = gain, max(0, -gain), max(bestGain, gain)
		}
	}
	return bestGain
}

// tryPath moves the blocks on the path to v into the part if that lowers the cost, and
// reports whether v is in the part now.
func (s *solver) tryPath(pl *plan, v, part int32) bool {
	b := &s.bridger
	b.path = b.path[:0]
	for u := v; pl.part[u] != part; u = b.via[u] {
		b.path = append(b.path, u)
	}
	valid := true
	for _, u := range slices.Backward(b.path) {
		valid = valid && (pl.part[u] == part || s.tryMoveWithCutOff(pl, u, part))
	}
	s.keepOrUndo(pl, valid)
	return pl.part[v] == part
}
