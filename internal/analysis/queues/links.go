package queues

import (
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// A queue reaches across a stretch without levels of one segment, or of more up to these
// limits. They are a judgement: PeMS compares stations that are up to 3 km apart.
const (
	maxGapMetres   = 2000
	maxGapSegments = 12
)

// link says that the traffic of one member may wait for that of another.
type link struct {
	from, to int32
	straight bool  // it stays on the road
	nextIn   int32 // an earlier link into the same member, or none
}

// exits is what the network says of the ways on from a segment.
type exits struct {
	ahead      road.Segment // or heading.None
	back       uint16       // a bit for each of its first next segments that is a U-turn
	known      bool
	undirected bool
}

func (f *Follower) exitsOf(s road.Segment) exits {
	e := &f.exits[s]
	if !e.known {
		*e = exits{ahead: heading.None, known: true, undirected: heading.Undirected(f.net, f.roads, s)}
		if !e.undirected {
			e.ahead = heading.Ahead(f.net, f.roads, s)
		}
		for i, u := range f.roads.Next(s) {
			if heading.TurnsBack(f.net, f.roads, s, u) {
				e.back |= 1 << i
			}
		}
	}
	return *e
}

// turnsBack reports whether the i-th of the segment's next segments is a U-turn.
func (e exits) turnsBack(i int) bool { return e.back>>i&1 == 1 }

// linkMembers links each member to the members that its traffic can enter.
func (f *Follower) linkMembers() {
	f.links = f.links[:0]
	for i := range int32(len(f.members)) {
		m := &f.members[i]
		e := f.exitsOf(m.segment)
		m.firstOut = int32(len(f.links))
		for j, u := range f.roads.Next(m.segment) {
			switch to := f.position[u] - 1; {
			case to == none:
			case heading.Twins(f.net, m.segment, u):
				m.hasTwin = true
			case !e.turnsBack(j):
				f.addLink(i, to, u == e.ahead)
			}
		}
		if int(m.firstOut) == len(f.links) {
			if to := f.beyondGap(m.segment); to != none && to != i {
				f.addLink(i, to, true)
			}
		}
		m.endOut = int32(len(f.links))
	}
}

func (f *Follower) addLink(from, to int32, straight bool) {
	f.links = append(f.links, link{from, to, straight, f.members[to].lastIn})
	f.members[to].lastIn = int32(len(f.links) - 1)
}

func (f *Follower) linksOut(m *member) []link { return f.links[m.firstOut:m.endOut] }

// beyondGap follows the road from a segment over those that are not known to be free, and
// returns the member that it comes to, or none.
func (f *Follower) beyondGap(from road.Segment) int32 {
	s, metres := f.exitsOf(from).ahead, 0.0
	for count := 0; s != heading.None; count++ {
		if f.position[s] != 0 {
			return f.position[s] - 1
		}
		metres += f.net.Lengths[s]
		free := f.levels[s].Known() && f.levels[s] < f.threshold && (count > 0 || !f.onlyLooksFree(from, s))
		if free || count == maxGapSegments || count > 0 && metres > maxGapMetres {
			break
		}
		s = f.exitsOf(s).ahead
	}
	return none
}

// slowShare is the share of both neighbours' free speeds under which one that was learnt is in
// doubt. It is a judgement: along one road, those of working detectors differ by less.
const slowShare = 0.85

// ReadsSlow reports whether a detector seems always to read slow, given the free speed that was
// learnt from it and the lower of its two neighbours' on the road.
func ReadsSlow(own, around float64) bool { return own > 0 && own < slowShare*around }

// onlyLooksFree reports whether u, which follows s, has a low level only because its detector
// always reads slow and so has learnt a low free speed. By theirs it would be congested.
func (f *Follower) onlyLooksFree(s, u road.Segment) bool {
	if f.FreeSpeed == nil || f.net.FreeSpeeds[u] > 0 {
		return false
	}
	after := f.exitsOf(u).ahead
	if after == heading.None {
		return false
	}
	own, around := f.FreeSpeed(u), min(f.FreeSpeed(s), f.FreeSpeed(after))
	return ReadsSlow(own, around) && own*(100-f.levels[u].Float()) <= around*(100-f.threshold.Float())
}

// next returns the member that the traffic of m mainly waits for: the one straight on, or
// else the most congested. It is nil if m has no link.
func (f *Follower) next(m *member) (next *member, straight bool) {
	for _, l := range f.linksOut(m) {
		to := &f.members[l.to]
		if l.straight {
			return to, true
		}
		if next == nil || f.levels[to.segment] > f.levels[next.segment] {
			next = to
		}
	}
	return next, false
}
