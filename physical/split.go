package physical

import (
	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/road"
)

const (
	// A block is mixed if its squared error is over mixedRatio times that of the average
	// block. No other constant matters as much. On the small sets, half gives 4% more
	// explained variance for 56% more block churn; double gives 14% less explained
	// variance and 65% less block churn.
	mixedRatio = 4
	// Blocks that leave more than poorFit of the variance unexplained are split sooner. On melbourne-2021,
	// which has all the blocks that it may, that explains 2% more, for a fifth more block churn.
	poorFit      = 0.15
	poorFitRatio = 3
	// Its squared error must also be over mixedMinimum variances, so that noise is not
	// split. Half or double has no clear effect.
	mixedMinimum = 4
	// A block made by a merge is not split until its squared error has grown by
	// retryRatio, because its pieces would only be merged again. 1.025 has no clear
	// effect; on the small sets, 1.1 lowers block churn by 8% and explained variance by
	// 1%.
	retryRatio = 1.05
	// In a tick that changes less than quietShare of the levels, the limit is quietFactor
	// times as high, so that such ticks stay quick. Half or double the share, or a factor
	// of 1.25 or 2, has no clear effect on quality.
	quietShare  = 0.05
	quietFactor = 1.5
)

// side says which part of a mixed block a segment falls in.
type side uint8

const (
	undecided side = iota // also every segment outside a split
	lower
	upper
)

// splitter is the working memory of splitMixed.
type splitter struct {
	start   []int32        // by slot: where a mixed block's members go next, else -1
	members []road.Segment // of the mixed blocks, one after another
	sides   []side         // by segment
	queue   []road.Segment
	ends    []int // of the pieces in queue
	vacant  int32 // no slot below this is vacant
}

// splitMixed splits each block whose levels differ far more than is usual into
// connected pieces, each of higher or of lower levels.
func (l *Layer) splitMixed() {
	sp := &l.splitter
	if !l.gatherMixed() {
		return
	}
	if sp.sides == nil {
		sp.sides = make([]side, len(l.slot))
	}
	sp.vacant = 0
	for rest := sp.members; len(rest) > 0; {
		block := l.slot[rest[0]]
		size := l.blocks.Tallies[block].Size
		l.assignSides(block, rest[:size])
		l.findPieces(rest[:size])
		l.detachPieces(block)
		rest = rest[size:]
	}
}

// gatherMixed lists the members of the mixed blocks, and reports whether there
// are any.
func (l *Layer) gatherMixed() bool {
	var total, measured, known float64
	for b, t := range l.blocks.Tallies {
		if t.Known > 0 {
			total, measured, known = total+squaredError(t, l.stats[b].squares), measured+1, known+float64(t.Known)
		}
	}
	ratio := float64(mixedRatio)
	if total > poorFit*known*l.variance() {
		ratio = poorFitRatio
	}
	limit := max(ratio*total/max(measured, 1), mixedMinimum*float64(l.scale))

	factor := 1.0
	if float64(len(l.changed)) < quietShare*known {
		factor = quietFactor
	}

	sp := &l.splitter
	sp.start = sp.start[:0]
	var size int32
	for b, t := range l.blocks.Tallies {
		sp.start = append(sp.start, -1)
		blockError := squaredError(t, l.stats[b].squares)
		l.acceptedError[b] = min(l.acceptedError[b], blockError)
		if blockError > factor*max(limit, retryRatio*l.acceptedError[b]) {
			sp.start[b], size = size, size+t.Size
		}
	}
	if size == 0 {
		return false
	}
	sp.members = append(sp.members[:0], make([]road.Segment, size)...)
	for s, b := range l.slot {
		if at := sp.start[b]; at >= 0 {
			sp.members[at] = road.Segment(s)
			sp.start[b]++
		}
	}
	return true
}

// assignSides puts each known segment above or below a dividing level, and each
// unknown one on the side of the nearest known one.
func (l *Layer) assignSides(block int32, members []road.Segment) {
	sp, threshold := &l.splitter, l.dividingLevel(block, members)
	queue := sp.queue[:0]
	for _, s := range members {
		if level := l.levels[s]; level.Known() {
			sp.sides[s] = lower
			if level > threshold {
				sp.sides[s] = upper
			}
			queue = append(queue, s)
		}
	}
	for i := 0; len(queue) < len(members); i++ {
		for _, u := range l.roads.Adjacent(queue[i]) {
			if l.slot[u] == block && sp.sides[u] == undecided {
				sp.sides[u] = sp.sides[queue[i]]
				queue = append(queue, u)
			}
		}
	}
	sp.queue = queue
}

// dividingLevel divides the levels of a block by k-means with k = 2. The block's own mean
// would do badly: beside one jammed segment it lies within the noise of all the
// others, and would break them into many small pieces.
func (l *Layer) dividingLevel(block int32, members []road.Segment) road.Level {
	all := l.blocks.Tallies[block]
	low, high := road.MaxLevel, road.Level(0)
	for _, s := range members {
		if level := l.levels[s]; level.Known() {
			low, high = min(low, level), max(high, level)
		}
	}
	threshold := (low + high) / 2
	for range 2 {
		var above road.Tally
		for _, s := range members {
			if level := l.levels[s]; level > threshold {
				above.Add(level)
			}
		}
		threshold = road.Level((mean(above) + mean(all.Minus(above))) / 2)
	}
	return threshold
}

// findPieces lists the connected pieces of each side in the queue, and clears
// the sides.
func (l *Layer) findPieces(members []road.Segment) {
	sp := &l.splitter
	sp.queue, sp.ends = sp.queue[:0], sp.ends[:0]
	for _, first := range members {
		if sp.sides[first] != undecided {
			sp.queue = flood.Fill(sp.queue, l.roads.Adjacent, sp.sides, first, undecided)
			sp.ends = append(sp.ends, len(sp.queue))
		}
	}
}

// detachPieces makes a block of every piece but the largest, which keeps the id.
func (l *Layer) detachPieces(block int32) {
	sp := &l.splitter
	largestPiece, largestSize, from := 0, 0, 0
	for i, end := range sp.ends {
		if end-from > largestSize {
			largestPiece, largestSize = i, end-from
		}
		from = end
	}
	from = 0
	for i, end := range sp.ends {
		if i != largestPiece {
			piece := l.vacantSlot()
			l.origin[piece], l.region[piece] = block, l.region[block]
			for _, s := range sp.queue[from:end] {
				l.transfer(s, piece)
			}
		}
		from = end
	}
}

func (l *Layer) vacantSlot() int32 {
	for sp := &l.splitter; int(sp.vacant) < len(l.id); sp.vacant++ {
		if l.blocks.Tallies[sp.vacant].Size == 0 {
			return sp.vacant
		}
	}
	return l.addSlot()
}
