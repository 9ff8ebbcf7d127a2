package queues

import (
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// claimUpstream gives the heads from one position on the members that can reach them. A
// member goes to the bottleneck that it reaches with the fewest turns.
func (f *Follower) claimUpstream(firstHead int) {
	f.stack, f.turns = f.stack[:0], f.turns[:0]
	for _, h := range f.heads[firstHead:] {
		f.stack = append(f.stack, h.member)
	}
	for turned := false; len(f.stack) > 0; turned = true {
		for i := 0; i < len(f.stack); i++ {
			for in := f.members[f.stack[i]].lastIn; in != none; in = f.links[in].nextIn {
				if f.links[in].straight {
					f.claim(f.links[in], turned)
				} else {
					f.turns = append(f.turns, in)
				}
			}
		}
		f.stack = f.stack[:0]
		for _, in := range f.turns {
			f.claim(f.links[in], true)
		}
		f.turns = f.turns[:0]
	}
}

// claim puts the start of a link into the queue at its end, unless it has one, or would
// bring the opposite carriageway into it.
func (f *Follower) claim(l link, turned bool) {
	m, h := &f.members[l.from], f.members[l.to].head
	if m.head != none || m.hasTwin && f.hasTwinOf(h, m.segment) {
		return
	}
	if turned && heading.Opposed(f.net, m.segment, f.members[f.heads[h].member].segment) {
		return
	}
	m.head = h
	f.heads[h].size++
	f.stack = append(f.stack, l.from)
}

// hasTwinOf reports whether a head's queue has the opposite direction of s.
func (f *Follower) hasTwinOf(head int32, s road.Segment) bool {
	return slices.ContainsFunc(f.roads.Next(s), func(u road.Segment) bool {
		return f.position[u] != 0 && f.members[f.position[u]-1].head == head && heading.Twins(f.net, s, u)
	})
}

// claimTheRest finds bottlenecks for the members that reach none. They wait for each other
// in a ring, or have no direction, or lead only to a queue of the opposite direction.
func (f *Follower) claimTheRest() {
	for i := range int32(len(f.members)) {
		for f.members[i].head == none {
			f.addHead(int(f.frontOfTheRest(i)), false)
			f.claimUpstream(len(f.heads) - 1)
		}
	}
}

// frontOfTheRest follows the unclaimed members downstream from one. It returns the last of
// them or, if they go round in a ring, the likeliest bottleneck on that ring.
func (f *Follower) frontOfTheRest(at int32) int32 {
	visited, path := map[int32]int{}, []int32(nil)
	for {
		if first, again := visited[at]; again {
			for _, other := range path[first:] {
				if f.likelier(other, at) {
					at = other
				}
			}
			return at
		}
		visited[at], path = len(path), append(path, at)
		next := int32(none)
		for _, l := range f.linksOut(&f.members[at]) {
			if f.members[l.to].head != none {
				continue
			}
			if l.straight {
				next = l.to
				break
			}
			if next == none || f.likelier(l.to, next) {
				next = l.to
			}
		}
		if next == none {
			return at
		}
		at = next
	}
}

// likelier reports whether one member is more likely a bottleneck than another: it was one
// in the last tick, or is more congested.
func (f *Follower) likelier(a, b int32) bool {
	x, y := &f.members[a], &f.members[b]
	if f.wasBottleneck(x) != f.wasBottleneck(y) {
		return f.wasBottleneck(x)
	}
	return f.levels[x.segment] > f.levels[y.segment] || f.levels[x.segment] == f.levels[y.segment] && a < b
}
