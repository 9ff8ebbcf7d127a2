package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// A compact partition cannot begin or end a few blocks at a time, since none may be small. This
// file has the two changes that replace a whole one.

// maxReplacements is how many of each kind are tried in one search. It bounds the time.
const maxReplacements = 2

// tryDividing divides a part in two, and merges the two neighbours that are then most alike.
// It keeps that in best if the cost falls, and reports whether it did.
func (s *solver) tryDividing(best *plan) (improved bool) {
	divisions, start := s.divisions(best), slices.Clone(best.part)
	for _, d := range divisions[:min(len(divisions), maxReplacements)] {
		s.k++
		more := s.regroup(d.applyTo(start))
		s.refine(more)
		s.k--
		improved = s.tryLabels(best, more.part) || improved
	}
	return improved
}

// tryDissolving gives a small part to its largest neighbour, lets the most congested parts take what
// suits them of it, and divides another part in its place. So two jams can come to share a partition.
func (s *solver) tryDissolving(best *plan, turn int) {
	small := slices.DeleteFunc(best.mostCongested(len(best.tallies)), func(part int32) bool { return best.tallies[part].Known >= 2*s.shape.least })
	for i := range min(len(small), maxReplacements) {
		fewer := s.regroup(s.withoutPart(best, small[(turn+i)%len(small)]))
		s.refine(fewer)
		s.buildBridges(fewer, fewer.mostCongested(3))
		if d := s.divisions(fewer); len(d) > 0 && s.tryLabels(best, d[0].applyTo(fewer.part)) {
			return
		}
	}
}

// tryLabels makes a plan of some labels and refines it. It keeps that in best if it costs less.
func (s *solver) tryLabels(best *plan, labels []int32) bool {
	pl := s.regroup(labels)
	s.refine(pl)
	better := len(pl.tallies) == s.k && s.cost(pl) < s.cost(best)
	if better {
		*best = *pl
	}
	return better
}

// withoutPart returns the part of each vertex, with one part given to its largest neighbour.
func (s *solver) withoutPart(pl *plan, part int32) []int32 {
	host := part
	for v, own := range pl.part {
		if own != part {
			continue
		}
		for _, u := range s.g.adjacent(int32(v)) {
			if other := pl.part[u]; other != part && (host == part || pl.tallies[other].Size > pl.tallies[host].Size) {
				host = other
			}
		}
	}
	labels := slices.Clone(pl.part)
	for v, own := range labels {
		if own == part {
			labels[v] = host
		}
	}
	return labels
}

// division is the blocks that would leave a part to form one of their own.
type division struct {
	moved []int32
	gain  float64
}

func (d division) applyTo(parts []int32) (labels []int32) {
	labels = slices.Clone(parts)
	for _, v := range d.moved {
		labels[v] = int32(len(labels)) // which no part has
	}
	return labels
}

// divisions returns a way to divide each part that is large enough, the best first.
func (s *solver) divisions(pl *plan) (all []division) {
	members := make([][]int32, len(pl.tallies))
	for v, part := range pl.part {
		if part != none {
			members[part] = append(members[part], int32(v))
		}
	}
	reached := make([]bool, len(pl.part))
	for _, blocks := range members {
		if d := s.divide(pl, blocks, reached); d.moved != nil {
			all = append(all, d)
		}
	}
	slices.SortStableFunc(all, func(a, b division) int { return cmp.Compare(b.gain, a.gain) })
	return all
}

// group is a set of blocks, by its sums.
type group struct {
	tally    road.Tally
	position road.Position
}

func (s *solver) mergeCost(a, b group) float64 {
	return ward.Cost(a.tally, b.tally)*s.errorPrice + s.shape.spread*ward.Spread(a.position, a.tally.Size, b.position, b.tally.Size)
}

// misfit returns the squared distance, in level and place, between the means of a block and a group.
func (s *solver) misfit(v int32, other group) float64 {
	m, n := float64(s.g.tallies[v].Size), float64(other.tally.Size)
	return s.mergeCost(group{s.g.tallies[v], s.g.positions[v]}, other) * (m + n) / (m * n)
}

// divide grows a new part from the block that fits worst, and returns it at the size that gains most.
func (s *solver) divide(pl *plan, members []int32, reached []bool) (best division) {
	part := pl.part[members[0]]
	all := group{pl.tallies[part], pl.positions[part]}
	seed := slices.MaxFunc(members, func(a, b int32) int { return cmp.Compare(s.misfit(a, all), s.misfit(b, all)) })
	frontier := minheap.Heap{{ID: seed}}
	reached[seed] = true
	var grown group
	for order := []int32(nil); len(order) < len(members)-1; {
		v := frontier.Pop().ID
		grown, order = group{grown.tally.Plus(s.g.tallies[v]), grown.position.Plus(s.g.positions[v])}, append(order, v)
		rest := group{all.tally.Minus(grown.tally), all.position.Minus(grown.position)}
		if gain := s.mergeCost(grown, rest); gain > best.gain && !s.tooSmall(grown.tally) && !s.tooSmall(rest.tally) {
			best = division{order, gain}
		}
		for _, u := range s.g.adjacent(v) {
			if pl.part[u] == part && !reached[u] {
				reached[u] = true
				frontier.Push(s.misfit(u, grown)-s.misfit(u, all), u)
			}
		}
	}
	return best
}
