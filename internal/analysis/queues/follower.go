// Package queues divides the jammed segments of each tick into queues, each of which waits
// for one bottleneck, and follows them from tick to tick. docs/reference/queues.md gives
// the rules as users see them. It does no I/O.
package queues

import (
	"time"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

const none = -1

// Follower follows the queues of one network. It is not safe for concurrent use.
type Follower struct {
	net       *road.Network
	roads     *road.Graph
	threshold road.Level

	// FreeSpeed, if it is set, gives a segment's free speed, or 0. Set it if levels are shares of that.
	FreeSpeed func(road.Segment) float64

	// What is carried from tick to tick.
	alive  []Queue
	proven []bool  // for each of alive: a reading has shown freer traffic beyond its bottleneck
	streak []uint8 // by segment: readings in a row that speak for its becoming a bottleneck, or ceasing to be one
	lastID ID

	// Working memory.
	levels, fresh road.Levels
	exits         []exits // by segment; filled when first needed
	position      []int32 // by segment: 1 + its position in members, or 0
	members       []member
	links         []link
	heads         []head
	stack, turns  []int32
}

// member is a jammed segment. Other members are known by their positions.
type member struct {
	segment road.Segment
	was     int32 // the position in alive of its queue in the last tick, or none
	head    int32 // the position in heads of its queue now, or none
	hasTwin bool  // its opposite direction is a member too

	firstOut, endOut int32 // the links that leave it
	lastIn           int32 // the last link that enters it, or none
}

// head is a bottleneck of this tick.
type head struct {
	member int32
	proven bool
	size   int   // of its queue
	was    int32 // the position in alive of the queue that it continues, or none
}

// New returns a Follower that has seen no tick. g is the road graph of net, and threshold
// the level from which a segment is congested.
func New(net *road.Network, g *road.Graph, threshold road.Level) *Follower {
	n := g.Len()
	return &Follower{net: net, roads: g, threshold: threshold, streak: make([]uint8, n), exits: make([]exits, n), position: make([]int32, n)}
}

// Step moves the queues on to a new tick. fresh is levels without those that were held
// over from an earlier tick.
func (f *Follower) Step(t time.Time, jams []logical.JamState, levels, fresh road.Levels) Tick {
	if len(jams) == 0 && len(f.alive) == 0 {
		return Tick{}
	}
	f.levels, f.fresh = levels, fresh
	f.listMembers(jams)
	f.linkMembers()
	f.findBottlenecks()
	f.claimUpstream(0)
	f.claimTheRest()
	return f.nextQueues(t.UTC())
}

// listMembers lists the jammed segments in rising order.
func (f *Follower) listMembers(jams []logical.JamState) {
	clear(f.position)
	for _, jam := range jams {
		for _, s := range jam.Segments {
			f.position[s] = 1
		}
	}
	f.members = f.members[:0]
	for s, jammed := range f.position {
		if jammed != 0 {
			f.members = append(f.members, member{segment: road.Segment(s), was: none, head: none, lastIn: none})
			f.position[s] = int32(len(f.members))
		}
	}
	for i, q := range f.alive {
		for _, s := range q.Segments {
			if m := f.position[s] - 1; m != none {
				f.members[m].was = int32(i)
			} else {
				f.streak[s] = 0
			}
		}
	}
}

// wasBottleneck reports whether a member was one in the last tick.
func (f *Follower) wasBottleneck(m *member) bool {
	return m.was != none && f.alive[m.was].Bottleneck == m.segment
}
