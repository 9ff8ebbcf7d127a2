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
	gained  float64    // by all the trials that were kept
}

type undoMove struct{ v, from int32 }

// refine moves blocks between the parts of a plan while that lowers its cost.
func (s *solver) refine(pl *plan) {
	s.mover.prepare(pl)
	for v := range s.g.len() {
		s.enqueue(pl, v)
	}
	s.moveQueued(pl)
}

// refineAround is like refine, but starts only from the blocks without a label and their neighbours.
func (s *solver) refineAround(pl *plan, labels []int32) {
	s.mover.prepare(pl)
	for v, label := range labels {
		if label == none {
			s.enqueue(pl, int32(v))
			for _, u := range s.g.adjacent(int32(v)) {
				s.enqueue(pl, u)
			}
		}
	}
	s.moveQueued(pl)
}

func (m *mover) prepare(pl *plan) {
	m.queued = append(m.queued[:0], make([]bool, len(pl.part))...)
	m.pairs = append(m.pairs[:0], make([]int32, len(pl.tallies))...)
	m.touched = append(m.touched[:0], make([]int32, len(pl.tallies)+1)...)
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
	touched, count := m.touched, 0
	for i, u := range next {
		part := pl.part[u]
		touched[count] = part
		count += int(uint32(m.pairs[part]-1) >> 31) // by 1 if it had none; a jump here would often be mispredicted
		m.pairs[part] += pairs[i]
	}
	best, most, inside := int32(none), minGain, m.pairs[from]
	if count > 1 || inside == 0 {
		leaving := s.leavingGain(pl, v)
		for _, to := range touched[:count] {
			if gain := leaving - s.joiningCost(pl, v, to) + s.cutPrice*float64(m.pairs[to]-inside); gain > most && to != from {
				best, most = to, gain
			}
		}
	}
	for _, to := range touched[:count] {
		m.pairs[to] = 0
	}
	return best
}

// leavingGain returns the fall in cost if v leaves its part, without that of the borders.
func (s *solver) leavingGain(pl *plan, v int32) float64 {
	from, t := pl.part[v], s.g.tallies[v]
	rest := pl.tallies[from].Minus(t)
	gain := ward.Cost(t, rest)*s.errorPrice + s.churn(pl, v, from)
	if s.compact() {
		gain += s.shapeCostOfJoining(v, rest, pl.positions[from].Minus(s.g.positions[v]))
	}
	return gain
}

// joiningCost returns the rise in cost if v joins another part, likewise.
func (s *solver) joiningCost(pl *plan, v, to int32) float64 {
	cost := ward.Cost(s.g.tallies[v], pl.tallies[to])*s.errorPrice + s.churn(pl, v, to)
	if s.compact() {
		cost += s.shapeCostOfJoining(v, pl.tallies[to], pl.positions[to])
	}
	return cost
}

// uncutPairs returns how many fewer adjacent pairs of segments lie across borders if v joins a part.
func (s *solver) uncutPairs(pl *plan, v, to int32) (total int32) {
	next, pairs := s.g.borders(v)
	from := pl.part[v]
	for i, u := range next {
		var sign int32
		if pl.part[u] == to {
			sign = 1
		}
		if pl.part[u] == from {
			sign = -1
		}
		total += sign * pairs[i]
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
	m.gain += s.leavingGain(pl, v) - s.joiningCost(pl, v, to) + s.cutPrice*float64(s.uncutPairs(pl, v, to))
	m.undo = append(m.undo, undoMove{v, from})
	s.place(pl, v, to)
}

// keepOrUndo ends a trial. If its moves are valid and lower the cost, it keeps them
// and queues their neighbours; otherwise it takes them back.
func (s *solver) keepOrUndo(pl *plan, valid bool) {
	m := &s.mover
	keep := valid && m.gain > minGain
	if keep {
		m.gained += m.gain
	}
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
	if s.compact() {
		pl.positions[from], pl.positions[to] = pl.positions[from].Minus(s.g.positions[v]), pl.positions[to].Plus(s.g.positions[v])
	}
}
