package logical

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
)

// regroup makes a plan from any labels: it takes the connected pieces of each
// label, with every unlabelled block as a piece of its own, and merges the
// cheapest neighbours until k remain. The plan has fewer than k parts if there are
// fewer pieces.
func (s *solver) regroup(labels []int32) *plan {
	pl := s.findPieces(labels)
	pl.matchPrevious(s.past)
	mergedInto := s.shrinker.Shrink(&s.pieces, s.k, s.newMergePolicy(pl))

	number := make([]int32, len(mergedInto))
	pl.tallies = nil
	for piece, t := range s.pieces.Tallies {
		if t.Size > 0 {
			number[piece] = int32(len(pl.tallies))
			pl.tallies = append(pl.tallies, t)
		}
	}
	for v, piece := range pl.part {
		if piece != none {
			pl.part[v] = number[mergedInto[piece]]
		}
	}
	pl.matchPrevious(s.past)
	return pl
}

// findPieces returns the plan with a part for each piece, and leaves their graph
// in s.pieces.
func (s *solver) findPieces(labels []int32) *plan {
	g, piece := s.g, slices.Repeat([]int32{none}, len(labels))
	s.pieces.Reset(0)
	var stack []int32
	for first := range g.len() {
		if piece[first] != none || !s.mainland[g.component[first]] {
			continue
		}
		p := s.pieces.Add()
		stack, piece[first] = append(stack, first), p
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			s.pieces.Tallies[p] = s.pieces.Tallies[p].Plus(g.tallies[v])
			next, pairs := g.borders(v)
			for i, u := range next {
				if piece[u] != none {
					s.pieces.Connect(p, piece[u], pairs[i])
				} else if labels[v] != none && labels[u] == labels[v] {
					stack, piece[u] = append(stack, u), p
				}
			}
		}
	}
	return &plan{part: piece, tallies: s.pieces.Tallies}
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
	price := ward.Cost(p.pieces.Tallies[a], p.pieces.Tallies[b])/p.scale - p.cutPrice*float64(border.Pairs)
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
