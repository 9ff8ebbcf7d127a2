package queues

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// nextQueues makes this tick's queues of its heads.
func (f *Follower) nextQueues(now time.Time) Tick {
	successors := f.matchHeads()
	alive, buffer := make([]Queue, len(f.heads)), make([]road.Segment, len(f.members))
	for i, h := range f.heads {
		m := &f.members[h.member]
		q := Queue{Start: now, Bottleneck: m.segment, Front: f.frontOf(m), Silent: true, Segments: buffer[:0:h.size]}
		if h.was != none {
			q.ID, q.Start = f.alive[h.was].ID, f.alive[h.was].Start
		} else {
			f.lastID++
			q.ID = f.lastID
		}
		alive[i], buffer = q, buffer[h.size:]
	}
	for _, m := range f.members {
		q := &alive[m.head]
		q.Segments, q.Silent = append(q.Segments, m.segment), q.Silent && !f.levels[m.segment].Known()
	}
	var ended []Ended
	for i, q := range f.alive {
		e := Ended{ID: q.ID, Start: q.Start, Bottleneck: q.Bottleneck, Ending: Lost}
		switch h := successors[i]; {
		case h != none && f.heads[h].was == int32(i):
			continue
		case h != none:
			e.Ending, e.Into = Merged, alive[h].ID
		case slices.ContainsFunc(q.Segments, func(s road.Segment) bool { return f.fresh[s].Known() && f.fresh[s] < f.threshold }):
			e.Ending = Cleared
		}
		ended = append(ended, e)
	}
	slices.SortFunc(alive, func(a, b Queue) int { return cmp.Compare(a.ID, b.ID) })
	f.alive, f.proven = alive, f.proven[:0]
	for _, q := range alive {
		f.proven = append(f.proven, f.heads[f.members[f.position[q.Bottleneck]-1].head].proven)
	}
	return Tick{alive, ended}
}

// matchHeads says which old queue each head continues. A queue stays with its bottleneck
// if that is still one. Otherwise it goes to the head that has most of its segments, if no
// other has a better claim. It returns that head for each old queue, or none.
func (f *Follower) matchHeads() (successors []int32) {
	successors = slices.Repeat([]int32{none}, len(f.alive))
	shared, claims := make([]int, len(f.heads)), make([]int, len(f.heads))
	for i := range f.heads {
		if m := &f.members[f.heads[i].member]; f.wasBottleneck(m) {
			f.heads[i].was, successors[m.was] = m.was, int32(i)
			claims[i] = len(f.members) // no other can have more
		}
	}
	for i, q := range f.alive {
		if successors[i] != none {
			continue
		}
		h, most := f.mostOf(q.Segments, shared)
		successors[i] = h
		if h != none && most > claims[h] {
			f.heads[h].was, claims[h] = int32(i), most
		}
	}
	return successors
}

// mostOf returns the head that has most of some segments, or none, and how many it has.
// counts is by head, and all zero before and after.
func (f *Follower) mostOf(segments []road.Segment, counts []int) (best int32, most int) {
	best = none
	for _, s := range segments {
		if m := f.position[s] - 1; m != none {
			h := f.members[m].head
			counts[h]++
			if counts[h] > most {
				best, most = h, counts[h]
			}
		}
	}
	for _, s := range segments {
		if m := f.position[s] - 1; m != none {
			counts[f.members[m].head] = 0
		}
	}
	return best, most
}

func (f *Follower) frontOf(m *member) Front {
	e := f.exitsOf(m.segment)
	if e.undirected || len(f.roads.Adjacent(m.segment)) == 0 && f.net.From[m.segment] == f.net.To[m.segment] {
		return Undirected
	}
	known, unknown, free := 0, 0, false
	for j, u := range f.roads.Next(m.segment) {
		if e.turnsBack(j) {
			continue
		}
		if f.levels[u].Known() {
			known, free = known+1, free || f.position[u] == 0 && f.levels[u] < f.threshold
		} else {
			unknown++
		}
	}
	next, straight := f.next(m)
	switch blocked := straight || next != nil && !free; {
	case blocked && next.head == m.head:
		return Ring
	case blocked:
		return Touching
	case known+unknown == 0:
		return Edge
	case known == 0 || e.ahead != none && !f.levels[e.ahead].Known():
		return Unmeasured
	case unknown > 0 && known > unknown: // where most turnings are measured, one that is not may hide the cause
		return Unmeasured
	}
	return Open
}
