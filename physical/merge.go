package physical

import (
	"github.com/tailback/tailback/internal/graph/ward"
)

// A merge is weighed in variances, like a move.
const (
	// renameWeight is the price of one segment changing its block id.
	renameWeight = 0.1
	// bulkWeight makes small blocks merge before large ones that are as alike.
	bulkWeight = 0.15
)

// mergeAlike merges the cheapest pairs of neighbours until the number of blocks
// is back within the budget.
func (l *Layer) mergeAlike() {
	ended := l.shrinker.Shrink(&l.blocks, l.options.Blocks+l.roads.Components()-1, (*mergePolicy)(l))
	merged := false
	for b, into := range ended {
		if int32(b) != into {
			l.spreads[into].squares += l.spreads[b].squares
			l.tolerated[into], merged = squaredError(l.blocks.Tallies[into], l.spreads[into].squares), true
		}
	}
	if merged {
		for s, b := range l.slot {
			l.slot[s] = ended[b]
		}
	}
}

// mergePolicy is the Layer as a ward.Policy.
type mergePolicy Layer

func (p *mergePolicy) Price(a int32, border ward.Border) float64 {
	into := p.Join(a, border.To)
	from := a + border.To - into
	kept, lost := p.blocks.Tallies[into], p.blocks.Tallies[from]
	m, n := ward.Bulk(kept), ward.Bulk(lost)
	price := ward.Cost(kept, lost)/float64(p.scale) + bulkWeight*m*n/(m+n)
	if p.region[into] != p.region[from] {
		price += crossingWeight * min(m, n)
	}
	switch {
	case p.id[from] != 0:
		price += renameWeight * n
	case p.origin[from] == into: // a piece goes home, and gets its id back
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
