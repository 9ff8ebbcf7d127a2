package physical

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// CarryOver gives a new layer the blocks that old has on another road graph, and returns
// the block of every segment, or nil if old has seen no tick. previous holds each
// segment's position in that graph, or -1 if it is new.
//
// Of a block that is cut apart, the largest piece keeps the id. The other pieces and the
// new segments become blocks, and join their neighbours as far as the budget demands. If
// fewer than least blocks are left, the largest are divided.
func (l *Layer) CarryOver(old *Layer, previous []road.Segment, least int) []road.Block {
	if len(old.id) == 0 {
		return nil
	}
	l.lastID, l.scale, l.budget = old.lastID, old.scale, max(l.options.Blocks, min(old.budget, l.options.MaxBlocks))
	l.peak = old.peak
	l.levels = netdiff.Gather(old.levels, previous, road.Unknown)
	l.stability = netdiff.Gather(old.stability, previous, 0) // a new segment may move at once
	for slot, id := range old.id {
		l.addSlot()
		l.id[slot], l.acceptedError[slot] = id, old.acceptedError[slot]
		if id != 0 && old.options.Region != nil {
			l.region[slot] = old.options.Region(id)
		}
	}

	pieces := l.connectedPieces(netdiff.Gather(old.slot, previous, noSlot))
	l.placePieces(divideLargest(pieces, least))
	l.blocks.FindBorders(l.roads, l.slot)

	l.priceSpread()
	policy := nearChangePolicy{(*mergePolicy)(l), make([]bool, len(l.id))}
	for s, rewired := range netdiff.Rewired(old.roads, l.roads, previous) {
		if rewired {
			policy.touched[l.slot[s]] = true
		}
	}
	l.mergeWith(policy)
	return l.assignIDs()
}

// noSlot stands for no block.
const noSlot int32 = -1

// piece is a connected set of segments that were in one block, or one new segment.
type piece struct {
	slot     int32          // of that block, or noSlot
	segments []road.Segment // each after one that it is adjacent to
}

// connectedPieces returns the pieces, given the slot that each segment had, which it
// overwrites.
func (l *Layer) connectedPieces(slots []int32) (pieces []piece) {
	const reached = -2
	for s := range road.Segment(len(slots)) {
		switch slot := slots[s]; slot {
		case reached:
		case noSlot:
			pieces = append(pieces, piece{slot, []road.Segment{s}})
		default:
			pieces = append(pieces, piece{slot, flood.Fill(nil, l.roads.Adjacent, slots, s, reached)})
		}
	}
	return pieces
}

func bySize(a, b piece) int { return cmp.Compare(len(a.segments), len(b.segments)) }

// divideLargest takes single segments off the largest pieces, until there are this many
// pieces or none can be divided. The last segment of a piece never holds it together.
func divideLargest(pieces []piece, least int) []piece {
	for len(pieces) < least {
		largest := 0
		for i, p := range pieces {
			if bySize(p, pieces[largest]) > 0 {
				largest = i
			}
		}
		p := pieces[largest]
		last := len(p.segments) - 1
		if last == 0 {
			break
		}
		pieces[largest].segments = p.segments[:last]
		pieces = append(pieces, piece{p.slot, p.segments[last:]})
	}
	return pieces
}

// placePieces puts the largest piece of each block in its slot, and every other piece in
// a new one.
func (l *Layer) placePieces(pieces []piece) {
	slices.SortStableFunc(pieces, func(a, b piece) int { return bySize(b, a) })
	for _, p := range pieces {
		slot := p.slot
		if slot == noSlot || l.blocks.Tallies[slot].Size > 0 {
			slot = l.addSlot()
			if p.slot != noSlot {
				l.origin[slot], l.region[slot] = p.slot, l.region[p.slot]
			}
		}
		for _, s := range p.segments {
			l.slot[s] = slot
			l.blocks.Tallies[slot].Add(l.levels[s])
			known := float64(max(l.levels[s], 0))
			l.stats[slot].squares += known * known
		}
	}
}

// nearChangePolicy merges the blocks that a change of the network has made before those
// that it has touched, and those before any other.
type nearChangePolicy struct {
	*mergePolicy
	touched []bool // by slot
}

func (p nearChangePolicy) Price(a int32, border ward.Border) float64 {
	const penalty = 1e12 // far above any price
	price := p.mergePolicy.Price(a, border)
	switch b := border.To; {
	case p.id[a] == 0 || p.id[b] == 0:
		return price
	case p.touched[a] && p.touched[b]:
		return price + penalty
	default:
		return price + 2*penalty
	}
}
