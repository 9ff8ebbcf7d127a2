package logical

import (
	"time"

	"github.com/tailback/tailback/internal/graph/flood"
	"github.com/tailback/tailback/road"
)

const (
	// confirmations is how many readings in a row put a segment into a jam, or
	// take it out. It is a judgement, not a measurement: at 1, a single wrong reading
	// starts a jam; each one more reports every jam a reading later.
	confirmations = 2
	// releasePercent of the threshold is the level that a jammed segment must fall
	// below, so that one hovering at the threshold does not keep joining and
	// leaving. It too is a judgement: the lower it is, the longer jams last.
	releasePercent = 80
)

// JamOptions say what counts as a jam.
type JamOptions struct {
	// Threshold is the level from which a segment is congested. If it is Unknown
	// there are no jams.
	Threshold road.Level
	// Patience is how long a jammed segment may be silent before it leaves its jam.
	Patience time.Duration
}

// Jams follows the jams of one network. It is not safe for concurrent use.
type Jams struct {
	net     *road.Network
	roads   *road.Graph
	options JamOptions

	// What is carried from tick to tick.
	segments []segmentState // by segment
	alive    []JamState
	lastID   JamID
	now      int64 // the last tick, in Unix milliseconds

	// Working memory.
	jammed  []road.Segment // in rising order
	cleared []bool         // by segment: readings took it out of a jam in this tick
	piece   []int32        // by segment: its connected piece plus 1, or 0
}

// segmentState is the hysteresis of one segment.
type segmentState struct {
	lastReading int64 // its last reading; kept only while jammed, or while opposing is above 0
	jammed      bool
	opposing    uint8 // readings in a row that disagree with jammed
}

// NewJams returns a Jams that has seen no tick. g is the road graph of net.
func NewJams(net *road.Network, g *road.Graph, o JamOptions) *Jams {
	n := g.Len()
	return &Jams{net: net, roads: g, options: o, segments: make([]segmentState, n), cleared: make([]bool, n), piece: make([]int32, n)}
}

// Forget takes a segment out of its jam at the next tick, because the readings
// that put it there have proved false.
func (j *Jams) Forget(s road.Segment) { j.segments[s] = segmentState{} }

// Step moves the jams on to a new tick. fresh holds the levels that were read in
// this very tick, and Unknown for the rest: a level held over from an earlier
// tick must not count as a second reading.
func (j *Jams) Step(t time.Time, fresh road.Levels) JamTick {
	if !j.options.Threshold.Known() {
		return JamTick{}
	}
	j.now = t.UnixMilli()
	j.observe(fresh)
	tick := j.nextJams(j.findPieces(), fresh)
	j.alive = tick.Alive
	return tick
}

// observe decides which segments are jammed.
func (j *Jams) observe(fresh road.Levels) {
	threshold := j.options.Threshold
	release := road.Level(int64(threshold) * releasePercent / 100)
	oldest := j.now - j.options.Patience.Milliseconds()
	j.jammed = j.jammed[:0]
	clear(j.cleared)
	for s, level := range fresh {
		w := &j.segments[s]
		if !w.jammed && w.opposing == 0 && level < threshold {
			continue
		}
		if w.lastReading < oldest {
			*w = segmentState{}
		}
		if level.Known() {
			w.lastReading, w.opposing = j.now, w.opposing+1
			if w.jammed && level >= release || !w.jammed && level < threshold {
				w.opposing = 0
			} else if w.opposing == confirmations {
				j.cleared[s], w.jammed, w.opposing = w.jammed, !w.jammed, 0
			}
		}
		if w.jammed {
			j.jammed = append(j.jammed, road.Segment(s))
		}
	}
}

// findPieces returns the connected pieces of the jammed segments, each in rising
// order, and notes each segment's piece.
func (j *Jams) findPieces() [][]road.Segment {
	const unreached = -1
	clear(j.piece)
	for _, s := range j.jammed {
		j.piece[s] = unreached
	}
	var pieces [][]road.Segment
	buffer := make([]road.Segment, len(j.jammed)) // serves first as the queue of the search
	for _, first := range j.jammed {
		if j.piece[first] == unreached {
			size := len(flood.Fill(buffer[:0], j.roads.Adjacent, j.piece, first, int32(len(pieces)+1)))
			pieces, buffer = append(pieces, buffer[:0:size]), buffer[size:]
		}
	}
	for _, s := range j.jammed {
		pieces[j.piece[s]-1] = append(pieces[j.piece[s]-1], s)
	}
	return pieces
}
