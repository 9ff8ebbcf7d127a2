package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/road"
)

// plan is one way to divide the block graph into connected parts. A part is a
// partition that has no id yet.
type plan struct {
	part      []int32         // by vertex; none on an island
	tallies   []road.Tally    // by part
	positions []road.Position // by part; nil unless partitions are compact
	continues []int32         // by part: the previous partition whose id it takes, or none if it is new
}

// overlap is how much a part and a previous partition share.
type overlap struct {
	part, previous int32
	earlier        int32 // the part's overlap before this one plus 1, or 0
	voteLead       float64
}

// matchPrevious decides which part continues each previous partition. Pairs are
// matched in order of how many segments they share, each part and each partition at
// most once.
func (s *solver) matchPrevious(pl *plan) {
	p, overlaps, last := s.past, s.overlaps[:0], make([]int32, len(pl.tallies)) // as earlier, by part
	for v, part := range pl.part {
		if part == none || p.previous[v] == none {
			continue
		}
		i := last[part]
		for i > 0 && overlaps[i-1].previous != p.previous[v] {
			i = overlaps[i-1].earlier
		}
		if i == 0 {
			overlaps = append(overlaps, overlap{part: part, previous: p.previous[v], earlier: last[part]})
			i, last[part] = int32(len(overlaps)), int32(len(overlaps))
		}
		overlaps[i-1].voteLead += p.voteLead[v]
	}
	s.overlaps = overlaps
	slices.SortStableFunc(overlaps, func(a, b overlap) int { return cmp.Compare(b.voteLead, a.voteLead) })

	pl.continues = slices.Repeat([]int32{none}, len(pl.tallies))
	taken := make([]bool, len(p.ids))
	for _, o := range overlaps {
		if pl.continues[o.part] == none && !taken[o.previous] {
			pl.continues[o.part], taken[o.previous] = o.previous, true
		}
	}
}

// mostCongested returns up to count of the parts with the highest levels, in their own order.
func (pl *plan) mostCongested(count int) []int32 {
	parts := make([]int32, len(pl.tallies))
	for i := range parts {
		parts[i] = int32(i)
	}
	slices.SortStableFunc(parts, func(a, b int32) int { return cmp.Compare(pl.tallies[b].Mean(), pl.tallies[a].Mean()) })
	parts = parts[:min(count, len(parts))]
	slices.Sort(parts)
	return parts
}

// assignIDs gives each part the id of the partition that it continues, or else a new
// id after lastID. It returns the new last id.
func (pl *plan) assignIDs(g *Graph, previousIDs []Partition, lastID Partition) (Assignment, Partition) {
	ids := make([]Partition, len(pl.tallies))
	for part, previous := range pl.continues {
		if previous == none {
			lastID++
			ids[part] = lastID
		} else {
			ids[part] = previousIDs[previous]
		}
	}
	a := Assignment{Blocks: g.ids, Partitions: make([]Partition, len(g.ids))}
	for v, part := range pl.part {
		if part != none {
			a.Partitions[v] = ids[part]
		}
	}
	return a, lastID
}
