package logical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/road"
)

// plan is one way to divide the block graph into connected parts.
type plan struct {
	part    []int32      // by vertex; none on an island
	tallies []road.Tally // by part
	heirOf  []int32      // by part: the home that it carries on, or none
}

// inherit lets each home be carried on by the part that holds most of it, the
// largest stakes choosing first.
func (pl *plan) inherit(p past) {
	type overlap struct {
		part, home int32
		stake      float64
	}
	var overlaps []overlap
	byPart := make([][]int, len(pl.tallies)) // places in overlaps
	for v, part := range pl.part {
		if part == none || p.home[v] == none {
			continue
		}
		i := slices.IndexFunc(byPart[part], func(at int) bool { return overlaps[at].home == p.home[v] })
		if i < 0 {
			i, byPart[part] = len(byPart[part]), append(byPart[part], len(overlaps))
			overlaps = append(overlaps, overlap{part: part, home: p.home[v]})
		}
		overlaps[byPart[part][i]].stake += p.stake[v]
	}
	slices.SortStableFunc(overlaps, func(a, b overlap) int { return cmp.Compare(b.stake, a.stake) })

	pl.heirOf = slices.Repeat([]int32{none}, len(pl.tallies))
	taken := make([]bool, len(p.ids))
	for _, o := range overlaps {
		if pl.heirOf[o.part] == none && !taken[o.home] {
			pl.heirOf[o.part], taken[o.home] = o.home, true
		}
	}
}

// worst returns up to count of the parts with the highest levels, in their own order.
func (pl *plan) worst(count int) []int32 {
	parts := make([]int32, len(pl.tallies))
	for i := range parts {
		parts[i] = int32(i)
	}
	slices.SortStableFunc(parts, func(a, b int32) int { return cmp.Compare(pl.tallies[b].Mean(), pl.tallies[a].Mean()) })
	parts = parts[:min(count, len(parts))]
	slices.Sort(parts)
	return parts
}

// name gives each heir the id of its home, and the other parts new ids after
// lastID. It returns the new last id.
func (pl *plan) name(g *Graph, homes []Partition, lastID Partition) (Assignment, Partition) {
	ids := make([]Partition, len(pl.tallies))
	for part, home := range pl.heirOf {
		if home == none {
			lastID++
			ids[part] = lastID
		} else {
			ids[part] = homes[home]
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
