package physical

import (
	"github.com/tailback/tailback/road"
)

const (
	// A block is mixed if its squared error is this many times the average
	mixedRatio = 4
	// and at least this many variances.
	mixedFloor = 4
	// A block that a merge has put together is left alone until its squared error
	// has grown by this factor. Its pieces would only be merged again.
	retryRatio = 1.05
	// In a tick that changes less than calmShare of the levels, a block must be
	// calmPatience times as mixed. One that only drifts over the limit can wait.
	calmShare    = 0.05
	calmPatience = 1.5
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
		l.takeSides(block, rest[:size])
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
			total, measured, known = total+squaredError(t, l.spreads[b].squares), measured+1, known+float64(t.Known)
		}
	}
	limit := max(mixedRatio*total/max(measured, 1), mixedFloor*float64(l.scale))

	patience := 1.0
	if float64(len(l.changed)) < calmShare*known {
		patience = calmPatience
	}

	sp := &l.splitter
	sp.start = sp.start[:0]
	var size int32
	for b, t := range l.blocks.Tallies {
		sp.start = append(sp.start, -1)
		mixture := squaredError(t, l.spreads[b].squares)
		l.tolerated[b] = min(l.tolerated[b], mixture)
		if mixture > patience*max(limit, retryRatio*l.tolerated[b]) {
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

// takeSides puts each known segment above or below a dividing level, and each
// unknown one on the side of the nearest known one.
func (l *Layer) takeSides(block int32, members []road.Segment) {
	sp, divide := &l.splitter, l.dividingLevel(block, members)
	queue := sp.queue[:0]
	for _, s := range members {
		if level := l.levels[s]; level.Known() {
			sp.sides[s] = lower
			if level > divide {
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

// dividingLevel parts the levels of a block by two-means. The block's own mean
// would do badly: beside one jammed segment it lies within the noise of all the
// others, and would shatter them.
func (l *Layer) dividingLevel(block int32, members []road.Segment) road.Level {
	all := l.blocks.Tallies[block]
	low, high := road.MaxLevel, road.Level(0)
	for _, s := range members {
		if level := l.levels[s]; level.Known() {
			low, high = min(low, level), max(high, level)
		}
	}
	divide := (low + high) / 2
	for range 2 {
		var above road.Tally
		for _, s := range members {
			if level := l.levels[s]; level > divide {
				above.Add(level)
			}
		}
		divide = road.Level((mean(above) + mean(all.Minus(above))) / 2)
	}
	return divide
}

// findPieces lists the connected pieces of each side in the queue, and forgets
// the sides.
func (l *Layer) findPieces(members []road.Segment) {
	sp := &l.splitter
	queue, sides := sp.queue[:0], sp.sides
	sp.ends = sp.ends[:0]
	for _, first := range members {
		own := sides[first]
		if own == undecided {
			continue
		}
		next := len(queue)
		queue, sides[first] = append(queue, first), undecided
		for ; next < len(queue); next++ {
			for _, u := range l.roads.Adjacent(queue[next]) {
				if sides[u] == own {
					queue, sides[u] = append(queue, u), undecided
				}
			}
		}
		sp.ends = append(sp.ends, len(queue))
	}
	sp.queue = queue
}

// detachPieces makes a block of every piece but the largest, which keeps the id.
func (l *Layer) detachPieces(block int32) {
	sp := &l.splitter
	heir, largest, from := 0, 0, 0
	for i, end := range sp.ends {
		if end-from > largest {
			heir, largest = i, end-from
		}
		from = end
	}
	from = 0
	for i, end := range sp.ends {
		if i != heir {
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
