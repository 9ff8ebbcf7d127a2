package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
)

// bridger is the working memory of bridge.
type bridger struct {
	gains    []float64 // by vertex: of joining the part, as if it touched it
	via      []int32   // by vertex: the one before it on the way from the part, or none
	frontier minheap.Heap
	path     []int32
}

// bridge lets a part reach blocks that would suit it but do not touch it, such as
// a queue two streets from a jam. Single moves never get there, because the
// blocks between lose by the move. It is Dijkstra's search outward from the part,
// with each block's loss as its toll.
func (s *solver) bridge(pl *plan, part int32) {
	b := &s.bridger
	prize := s.appraise(pl, part)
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
		v, toll := top.ID, top.Key
		if toll > 0 && b.gains[v] > toll && s.cross(pl, v, part) {
			toll = 0
		}
		for _, u := range s.g.adjacent(v) {
			if onward := toll + max(0, -b.gains[u]); b.via[u] == none && onward < prize {
				b.via[u] = v
				b.frontier.Push(onward, u)
			}
		}
	}
}

// appraise works out what each block would gain by joining a part, and returns
// the most.
func (s *solver) appraise(pl *plan, part int32) (prize float64) {
	b := &s.bridger
	b.gains = append(b.gains[:0], make([]float64, len(pl.part))...)
	for v := range s.g.len() {
		if own := pl.part[v]; own != part && own != none {
			b.gains[v] = s.gain(pl, v, part, -s.border(pl, v, own))
			prize = max(prize, b.gains[v])
		}
	}
	return prize
}

// cross moves the way to v into the part if that gains, and reports whether v is
// in the part now.
func (s *solver) cross(pl *plan, v, part int32) bool {
	b := &s.bridger
	b.path = b.path[:0]
	for u := v; pl.part[u] != part; u = b.via[u] {
		b.path = append(b.path, u)
	}
	sound := true
	for _, u := range slices.Backward(b.path) {
		sound = sound && (pl.part[u] == part || s.carry(pl, u, part))
	}
	s.conclude(pl, sound)
	return pl.part[v] == part
}
