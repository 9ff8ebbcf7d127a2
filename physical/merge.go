package physical

import (
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// The price of a merge is in variances, like the gain of a move.
const (
	// renameWeight is the price of one segment changing its block id. At half, block churn
	// rises by 5 to 11%; at double, it falls by 9 to 15%, and explained variance by up to
	// 1%.
	renameWeight = 0.1
	// sizeWeight makes small blocks merge before large ones that are as alike. At half,
	// block churn rises by about 5%; at double, it falls by 8 to 14%, and explained
	// variance by up to 2%.
	sizeWeight = 0.15
	// spreadWeight is the price of a segment's squared distance from the centre of its block, in variances
	// of all positions, if blocks are kept compact. From 1 to 50 it has no clear effect on the partitions.
	spreadWeight = 8
)

// priceSpread sums the positions of each block, and sets what their spread costs.
func (l *Layer) priceSpread() {
	if l.options.Positions == nil {
		return
	}
	l.blocks.SumPositions(l.options.Positions, l.slot)
	var all road.Tally
	for _, t := range l.blocks.Tallies {
		all = all.Plus(t)
	}
	l.spreadPrice = spreadWeight * ward.Weight(all) / float64(all.Size)
}

// mergeAlike merges the cheapest pairs of neighbours until the number of blocks
// is back within the budget.
func (l *Layer) mergeAlike() {
	l.borders.Apply(&l.blocks, l.roads, l.slot)
	l.mergeWith((*mergePolicy)(l))
}

func (l *Layer) mergeWith(policy ward.Policy) {
	mergedInto := l.shrinker.Shrink(&l.blocks, l.budget+l.roads.Components()-1, policy)
	merged := false
	for b, into := range mergedInto {
		if int32(b) != into {
			l.stats[into].squares += l.stats[b].squares
			l.acceptedError[into], merged = squaredError(l.blocks.Tallies[into], l.stats[into].squares), true
		}
	}
	if merged {
		for s, b := range l.slot {
			l.slot[s] = mergedInto[b]
		}
	}
}

// mergePolicy is the Layer as a ward.Policy.
type mergePolicy Layer

func (p *mergePolicy) Price(a int32, border ward.Border) float64 {
	into := p.Join(a, border.To)
	from := a + border.To - into
	kept, lost := p.blocks.Tallies[into], p.blocks.Tallies[from]
	m, n := ward.Weight(kept), ward.Weight(lost)
	price := ward.Cost(kept, lost)/float64(p.scale) + sizeWeight*m*n/(m+n)
	if p.spreadPrice > 0 {
		price += p.spreadPrice * ward.Spread(p.blocks.Positions[into], kept.Size, p.blocks.Positions[from], lost.Size)
	}
	if p.region[into] != p.region[from] {
		price += crossingWeight * min(m, n)
	}
	switch {
	case p.id[from] != 0:
		price += renameWeight * n
	case p.origin[from] == into: // a new piece returns to the block that it was split from
		price -= renameWeight * n
	}
	return price
}

// Join prefers a block with an id to a new piece, and else the larger.
func (p *mergePolicy) Join(a, b int32) int32 {
	if named := p.id[a] != 0; named != (p.id[b] != 0) {
		if named {
			return a
		}
		return b
	}
	if m, n := p.blocks.Tallies[a].Size, p.blocks.Tallies[b].Size; m > n || m == n && a < b {
		return a
	}
	return b
}
