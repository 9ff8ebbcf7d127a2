package queues

import (
	"slices"
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// ID is the lasting id of a queue. Ids start at 1, and are never used twice in one history.
type ID uint32

// Queue is the jammed segments that wait for one bottleneck, at one tick.
type Queue struct {
	ID         ID
	Start      time.Time
	Bottleneck road.Segment // the last slow segment, in the direction of travel
	Front      Front
	Silent     bool           // none of its segments has a level, so it is only presumed to go on
	Segments   []road.Segment // in rising order
}

// JamIn returns the jam of its bottleneck, given the jams of its tick.
func (q Queue) JamIn(jams []logical.JamState) logical.JamID {
	for _, jam := range jams {
		if _, found := slices.BinarySearch(jam.Segments, q.Bottleneck); found {
			return jam.ID
		}
	}
	return 0
}

// Front says what lies just beyond a bottleneck, and so how sure its place is.
type Front uint8

// The fronts. They are stored by number.
const (
	Open       Front = iota // traffic moves again
	Touching                // another queue has grown back to here
	Edge                    // the network ends, so the cause may lie beyond it
	Unmeasured              // the next segments have no level, so the cause may lie further on
	Ring                    // the queue reaches round to its own front
	Undirected              // the network gives no direction
	fronts
)

// Valid reports whether f is one of the fronts.
func (f Front) Valid() bool { return f < fronts }

func (f Front) String() string {
	return [...]string{"open", "touching", "edge", "unmeasured", "ring", "undirected"}[f]
}

// Ending says how a queue ended.
type Ending uint8

// The endings. They are stored by number.
const (
	Cleared Ending = iota
	Merged         // its segments now wait for another queue's bottleneck
	Lost           // its end was not observed, as with logical.JamLost
	endings
)

// Valid reports whether e is one of the endings.
func (e Ending) Valid() bool { return e < endings }

func (e Ending) String() string { return [...]string{"clear", "merge", "lost"}[e] }

// Ended is a queue that was there in the tick before, and is not in this one.
type Ended struct {
	ID         ID
	Start      time.Time
	Bottleneck road.Segment // its last, or -1 if the network no longer has that segment
	Ending     Ending
	Into       ID // if it merged
}

// Tick is the queues of one tick. Nobody may write to its slices.
type Tick struct {
	Alive []Queue // in order of id; those that start in this tick come last
	Ended []Ended // in order of id
}
