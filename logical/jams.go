package logical

import (
	"time"

	"github.com/tailback/tailback/road"
)

const (
	// confirmations is how many readings in a row put a segment into a jam, or
	// take it out.
	confirmations = 2
	// releasePercent of the threshold is the level that a jammed segment must fall
	// below, so that one hovering at the threshold does not flap.
	releasePercent = 80
)

// JamOptions say what counts as a jam.
type JamOptions struct {
	// Threshold is the level from which a segment is congested. If it is Unknown
	// there are no jams.
	Threshold road.Level
	// Patience is how long a jammed segment may be silent before it is given up.
	Patience time.Duration
}

// Jams follows the jams of one network. It is not safe for concurrent use.
type Jams struct {
	net     *road.Network
	roads   *road.Graph
	options JamOptions

	// What is carried from tick to tick.
	watched []watch // by segment
	alive   []JamState
	lastID  JamID
	now     int64 // the last tick, in Unix milliseconds

	// Working memory.
	jammed  []road.Segment // in rising order
	cleared []bool         // by segment: readings took it out of a jam in this tick
	piece   []int32        // by segment: its connected piece plus 1, or 0
}

// watch is the hysteresis of one segment.
type watch struct {
	heard    int64 // its last reading; kept only while jammed or contrary
	jammed   bool
	contrary uint8 // readings in a row that say otherwise
}

// NewJams returns a follower that has seen no tick. g is the road graph of net.
func NewJams(net *road.Network, g *road.Graph, o JamOptions) *Jams {
	n := g.Len()
	return &Jams{net: net, roads: g, options: o, watched: make([]watch, n), cleared: make([]bool, n), piece: make([]int32, n)}
}

// Forget takes a segment out of its jam at the next tick, because the readings
// that put it there have proved false.
func (j *Jams) Forget(s road.Segment) { j.watched[s] = watch{} }

// Step moves the jams on to a new tick. fresh holds the levels that were read in
// this very tick, and Unknown for the rest: a level that is merely kept is no
// second opinion.
func (j *Jams) Step(t time.Time, fresh road.Levels) JamTick {
	if !j.options.Threshold.Known() {
		return JamTick{}
	}
	j.now = t.UnixMilli()
	j.observe(fresh)
	tick := j.succeed(j.findPieces(), fresh)
	j.alive = tick.Alive
	return tick
}

// observe decides which segments are jammed.
func (j *Jams) observe(fresh road.Levels) {
	raise := j.options.Threshold
	release := road.Level(int64(raise) * releasePercent / 100)
	oldest := j.now - j.options.Patience.Milliseconds()
	j.jammed = j.jammed[:0]
	clear(j.cleared)
	for s, level := range fresh {
		w := &j.watched[s]
		if !w.jammed && w.contrary == 0 && level < raise {
			continue
		}
		if w.heard < oldest {
			*w = watch{}
		}
		if level.Known() {
			w.heard = j.now
			if w.jammed && level >= release || !w.jammed && level < raise {
				w.contrary = 0
			} else if w.contrary++; w.contrary == confirmations {
				j.cleared[s], w.jammed, w.contrary = w.jammed, !w.jammed, 0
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
	room := make([]road.Segment, len(j.jammed)) // serves first as the queue of the search
	for _, first := range j.jammed {
		if j.piece[first] != unreached {
			continue
		}
		number := int32(len(pieces) + 1)
		queue := append(room[:0], first)
		j.piece[first] = number
		for i := 0; i < len(queue); i++ {
			for _, u := range j.roads.Adjacent(queue[i]) {
				if j.piece[u] == unreached {
					j.piece[u], queue = number, append(queue, u)
				}
			}
		}
		pieces, room = append(pieces, room[:0:len(queue)]), room[len(queue):]
	}
	for _, s := range j.jammed {
		pieces[j.piece[s]-1] = append(pieces[j.piece[s]-1], s)
	}
	return pieces
}
