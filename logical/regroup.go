package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// regroup makes a plan from any labels: it takes the connected pieces of each
// label, with every unlabelled block as a piece of its own, and merges the
// cheapest neighbours until k remain. The plan has fewer than k parts if there are
// fewer pieces.
func (s *solver) regroup(labels []int32) *plan {
	pl := s.findPieces(labels)
	s.matchPrevious(pl)
	if len(pl.tallies) <= s.k {
		pl.tallies = slices.Clone(pl.tallies)
		if s.compact() {
			pl.positions = slices.Clone(s.pieces.Positions)
		}
		return pl
	}
	s.findPieceBorders(pl)
	mergedInto := s.shrinker.Shrink(&s.pieces, s.k, s.newMergePolicy(pl))

	number := make([]int32, len(mergedInto))
	pl.tallies = make([]road.Tally, 0, s.k)
	for piece, t := range s.pieces.Tallies {
		if t.Size > 0 {
			number[piece] = int32(len(pl.tallies))
			pl.tallies = append(pl.tallies, t)
			if s.compact() {
				pl.positions = append(pl.positions, s.pieces.Positions[piece])
			}
		}
	}
	for v, piece := range pl.part {
		if piece != none {
			pl.part[v] = number[mergedInto[piece]]
		}
	}
	s.matchPrevious(pl)
	return pl
}

// findPieces returns the plan with a part for each piece. It leaves those in s.pieces, without
// borders, and their blocks in s.byPiece.
func (s *solver) findPieces(labels []int32) *plan {
	g, piece, members := s.g, slices.Repeat([]int32{none}, len(labels)), s.byPiece[:0]
	s.pieces.Reset(0)
	for first := range g.len() {
		if piece[first] != none || !s.mainland[g.component[first]] {
			continue
		}
		p, label, next := s.pieces.Add(), labels[first], len(members)
		members, piece[first] = append(members, first), p
		for ; next < len(members); next++ {
			v := members[next]
			s.pieces.Tallies[p] = s.pieces.Tallies[p].Plus(g.tallies[v])
			if s.compact() {
				s.pieces.Positions[p] = s.pieces.Positions[p].Plus(g.positions[v])
			}
			if label == none {
				continue
			}
			for _, u := range g.adjacent(v) {
				if (labels[u]^label)|(piece[u]^none) == 0 { // the same label, and in no piece yet, as one test
					members, piece[u] = append(members, u), p
				}
			}
		}
	}
	s.byPiece = members
	return &plan{part: piece, tallies: s.pieces.Tallies}
}

// findPieceBorders completes s.pieces, after findPieces.
func (s *solver) findPieceBorders(pl *plan) {
	s.counter.Begin(&s.pieces)
	for i, v := range s.byPiece {
		next, pairs := s.g.borders(v)
		for j, u := range next {
			s.counter.Add(pl.part[u], pairs[j])
		}
		if i+1 == len(s.byPiece) || pl.part[s.byPiece[i+1]] != pl.part[v] {
			s.counter.End(&s.pieces, pl.part[v])
		}
	}
}

// mergePolicy prices the merging of pieces as solver.cost would.
type mergePolicy struct {
	*solver
	// By piece.
	continues []int32   // as in plan
	previous  []int32   // the partition that it continues, or else that most of it comes from
	voteLead  []float64 // the sum over its blocks that come from that partition
}

func (s *solver) newMergePolicy(pl *plan) *mergePolicy {
	p := &mergePolicy{solver: s, continues: pl.continues, previous: slices.Clone(pl.continues), voteLead: make([]float64, len(pl.tallies))}
	for v, piece := range pl.part {
		if piece == none {
			continue
		}
		switch previous, voteLead := p.past.previous[v], p.past.voteLead[v]; {
		case previous == p.previous[piece]:
			p.voteLead[piece] += voteLead
		case p.continues[piece] == none && voteLead > p.voteLead[piece]:
			p.previous[piece], p.voteLead[piece] = previous, voteLead
		}
	}
	return p
}

func (p *mergePolicy) Price(a int32, border ward.Border) float64 {
	b := border.To
	price := ward.Cost(p.pieces.Tallies[a], p.pieces.Tallies[b])*p.errorPrice - p.cutPrice*float64(border.Pairs)
	if p.compact() {
		price += p.shapePrice(a, b)
	}
	switch continuesA, continuesB := p.continues[a] != none, p.continues[b] != none; {
	case continuesA && continuesB: // one of the two ids ends
		price += p.past.price * min(p.voteLead[a], p.voteLead[b])
	case continuesA != continuesB && p.previous[a] == p.previous[b]: // a piece returns to its previous partition
		price -= p.past.price * min(p.voteLead[a], p.voteLead[b])
	}
	return price
}

// Join keeps the piece with more borders, because that merge is quicker. The merged
// piece takes the previous partition of whichever continues one, or else of the one
// with the larger lead.
func (p *mergePolicy) Join(a, b int32) int32 {
	if len(p.pieces.Borders[b]) > len(p.pieces.Borders[a]) {
		a, b = b, a
	}
	switch continuesA, continuesB := p.continues[a] != none, p.continues[b] != none; {
	case p.previous[a] == p.previous[b]:
		p.continues[a], p.voteLead[a] = max(p.continues[a], p.continues[b]), p.voteLead[a]+p.voteLead[b]
	case continuesB && !continuesA, continuesA == continuesB && p.voteLead[b] > p.voteLead[a]:
		p.continues[a], p.previous[a], p.voteLead[a] = p.continues[b], p.previous[b], p.voteLead[b]
	}
	return a
}
