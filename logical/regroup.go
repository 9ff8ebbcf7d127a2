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
	pl.inherit(s.past)
	ended := s.shrinker.Shrink(&s.pieces, s.k, s.newMergePolicy(pl))

	number := make([]int32, len(ended))
	pl.tallies = nil
	for piece, t := range s.pieces.Tallies {
		if t.Size > 0 {
			number[piece] = int32(len(pl.tallies))
			pl.tallies = append(pl.tallies, t)
		}
	}
	for v, piece := range pl.part {
		if piece != none {
			pl.part[v] = number[ended[piece]]
		}
	}
	pl.inherit(s.past)
	return pl
}

// findPieces returns the plan with a part for each piece, and leaves their graph
// in s.pieces.
func (s *solver) findPieces(labels []int32) *plan {
	g, piece := s.g, slices.Repeat([]int32{none}, len(labels))
	s.pieces.Reset(0)
	var stack []int32
	for first := range g.len() {
		if piece[first] != none || !s.mainland[first] {
			continue
		}
		p := s.pieces.Add()
		for stack, piece[first] = append(stack, first), p; len(stack) > 0; {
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
	heirOf []int32
	home   []int32   // the one that it carries on, or else that most of it comes from
	stake  []float64 // in that home
}

func (s *solver) newMergePolicy(pl *plan) *mergePolicy {
	p := &mergePolicy{solver: s, heirOf: pl.heirOf, home: slices.Clone(pl.heirOf), stake: make([]float64, len(pl.tallies))}
	for v, piece := range pl.part {
		if piece == none {
			continue
		}
		switch home, stake := p.past.home[v], p.past.stake[v]; {
		case home == p.home[piece]:
			p.stake[piece] += stake
		case p.heirOf[piece] == none && stake > p.stake[piece]:
			p.home[piece], p.stake[piece] = home, stake
		}
	}
	return p
}

func (p *mergePolicy) Price(a int32, border ward.Border) float64 {
	b := border.To
	price := ward.Cost(p.pieces.Tallies[a], p.pieces.Tallies[b])/p.scale - p.cutPrice*float64(border.Pairs)
	switch heirA, heirB := p.heirOf[a] != none, p.heirOf[b] != none; {
	case heirA && heirB: // one id ends
		price += p.past.price * min(p.stake[a], p.stake[b])
	case heirA != heirB && p.home[a] == p.home[b]: // a piece goes home
		price -= p.past.price * min(p.stake[a], p.stake[b])
	}
	return price
}

// Join keeps the piece with more borders, which is the cheaper way round, and
// hands it the stronger claim of the two.
func (p *mergePolicy) Join(a, b int32) int32 {
	if len(p.pieces.Borders[b]) > len(p.pieces.Borders[a]) {
		a, b = b, a
	}
	switch heirA, heirB := p.heirOf[a] != none, p.heirOf[b] != none; {
	case p.home[a] == p.home[b]:
		p.heirOf[a], p.stake[a] = max(p.heirOf[a], p.heirOf[b]), p.stake[a]+p.stake[b]
	case heirB && !heirA, heirA == heirB && p.stake[b] > p.stake[a]:
		p.heirOf[a], p.home[a], p.stake[a] = p.heirOf[b], p.home[b], p.stake[b]
	}
	return a
}
