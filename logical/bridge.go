package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
)

// bridger is the working memory of bridge.
type bridger struct {
	gains    []float64 // by vertex: of joining the part, as if it touched it
	via      []int32   // by vertex: the one before it on the path from the part, or none
	frontier minheap.Heap
	path     []int32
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
			b.frontier.Push(0, int32(v))
		}
	}
	for len(b.frontier) > 0 {
		top := b.frontier.Pop()
		v, penalty := top.ID, top.Key
		if penalty > 0 && b.gains[v] > penalty && s.tryPath(pl, v, part) {
			penalty = 0
		}
		for _, u := range s.g.adjacent(v) {
			if onward := penalty + max(0, -b.gains[u]); b.via[u] == none && onward < bestGain {
				b.via[u] = v
				b.frontier.Push(onward, u)
			}
		}
	}
}

// computeGains works out what each block would gain by joining a part, and returns the
// largest gain.
func (s *solver) computeGains(pl *plan, part int32) (bestGain float64) {
	b := &s.bridger
	b.gains = append(b.gains[:0], make([]float64, len(pl.part))...)
	for v := range s.g.len() {
		if own := pl.part[v]; own != part && own != none {
			b.gains[v] = s.gain(pl, v, part, -s.border(pl, v, own))
			bestGain = max(bestGain, b.gains[v])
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
