package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
)

const (
	// minGain keeps rounding errors from moving a block back and forth. Half or double has
	// no clear effect.
	minGain = 1e-3
	// visitsPerBlock bounds the work of one refinement. Half or double changes no figure.
	visitsPerBlock = 8
	// cutOffSearchLimit is how many blocks are searched to learn what a move cuts off. If
	// that is not enough, the move is not made. It bounds the time of a move; half or
	// double has no clear effect on quality.
	cutOffSearchLimit = 64
)

// mover is the working memory of refine.
type mover struct {
	queue   []int32
	queued  []bool     // by vertex
	pairs   []int32    // by part: its adjacent pairs with the block being considered; otherwise 0
	touched []int32    // the parts for which that is not 0
	undo    []undoMove // the moves of the trial under way
	gain    float64    // of those moves
}

type undoMove struct{ v, from int32 }

// refine moves blocks between the parts of a plan while that lowers its cost.
func (s *solver) refine(pl *plan) {
	m := &s.mover
	m.queued = append(m.queued[:0], make([]bool, len(pl.part))...)
	m.pairs = append(m.pairs[:0], make([]int32, len(pl.tallies))...)
	for v := range s.g.len() {
		s.enqueue(pl, v)
	}
	s.moveQueued(pl)
}

func (s *solver) enqueue(pl *plan, v int32) {
	if m := &s.mover; !m.queued[v] && pl.part[v] != none {
		m.queued[v], m.queue = true, append(m.queue, v)
	}
}

// moveQueued moves each queued block to its best neighbouring part, if that gains.
func (s *solver) moveQueued(pl *plan) {
	m := &s.mover
	for i := 0; i < min(len(m.queue), visitsPerBlock*len(pl.part)); i++ {
		v := m.queue[i]
		m.queued[v] = false
		if to := s.bestPart(pl, v); to != none {
			s.keepOrUndo(pl, s.tryMoveWithCutOff(pl, v, to))
		}
	}
	m.queue = m.queue[:0]
	clear(m.queued)
}

// bestPart returns the neighbouring part that v gains most by joining, or none.
func (s *solver) bestPart(pl *plan, v int32) int32 {
	m, from := &s.mover, pl.part[v]
	next, pairs := s.g.borders(v)
	var inside int32
	for i, u := range next {
		part := pl.part[u]
		if part == from {
			inside += pairs[i]
			continue
		}
		if m.pairs[part] == 0 {
			m.touched = append(m.touched, part)
		}
		m.pairs[part] += pairs[i]
	}
	best, most := int32(none), minGain
	for _, to := range m.touched {
		if gain := s.gain(pl, v, to, m.pairs[to]-inside); gain > most {
			best, most = to, gain
		}
		m.pairs[to] = 0
	}
	m.touched = m.touched[:0]
	return best
}

// gain returns the fall in cost if v joins a part, given how many fewer adjacent pairs
// of segments that leaves across borders.
func (s *solver) gain(pl *plan, v, to, uncutPairs int32) float64 {
	from, t := pl.part[v], s.g.tallies[v]
	fit := ward.Cost(t, pl.tallies[from].Minus(t)) - ward.Cost(t, pl.tallies[to])
	return fit/s.scale + s.cutPrice*float64(uncutPairs) + s.churn(pl, v, from) - s.churn(pl, v, to)
}

// border counts the adjacent pairs of segments between v and a part.
func (s *solver) border(pl *plan, v, part int32) (total int32) {
	next, pairs := s.g.borders(v)
	for i, u := range next {
		if pl.part[u] == part {
			total += pairs[i]
		}
	}
	return total
}

// tryMoveWithCutOff moves v to a part that it touches, along with the blocks that this
// cuts off from their own part. It reports whether every part is still connected and
// not empty. The moves are a trial, which keepOrUndo must end.
func (s *solver) tryMoveWithCutOff(pl *plan, v, to int32) bool {
	from := pl.part[v]
	cutOff, found := s.flood.CutOff(v, pl.part, cutOffSearchLimit)
	if !found {
		return false
	}
	s.tryMove(pl, v, to)
	for _, u := range cutOff {
		s.tryMove(pl, u, to)
	}
	return pl.tallies[from].Size > 0
}

func (s *solver) tryMove(pl *plan, v, to int32) {
	m, from := &s.mover, pl.part[v]
	m.gain += s.gain(pl, v, to, s.border(pl, v, to)-s.border(pl, v, from))
	m.undo = append(m.undo, undoMove{v, from})
	s.place(pl, v, to)
}

// keepOrUndo ends a trial. If its moves are valid and lower the cost, it keeps them
// and queues their neighbours; otherwise it takes them back.
func (s *solver) keepOrUndo(pl *plan, valid bool) {
	m := &s.mover
	keep := valid && m.gain > minGain
	for _, st := range slices.Backward(m.undo) {
		if !keep {
			s.place(pl, st.v, st.from)
			continue
		}
		for _, u := range s.g.adjacent(st.v) {
			s.enqueue(pl, u)
		}
	}
	m.undo, m.gain = m.undo[:0], 0
}

func (s *solver) place(pl *plan, v, to int32) {
	from, t := pl.part[v], s.g.tallies[v]
	pl.part[v], pl.tallies[from], pl.tallies[to] = to, pl.tallies[from].Minus(t), pl.tallies[to].Plus(t)
}
