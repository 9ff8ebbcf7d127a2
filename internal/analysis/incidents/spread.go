package incidents

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// These are judgements. Longer times join more slowdowns that have causes of their own, and
// shorter ones raise more incidents for one cause.
const (
	easeFor    = 10 * time.Minute // a member stays one for this long after it was last slow
	headMoves  = 15 * time.Minute // for this long after an incident is raised, its head may move on
	leapsFor   = 30 * time.Minute // and for this long it may spread across ordinary readings
	maxLeap    = 2                // of at most this many segments
	maxUnknown = 12               // it always spreads across this many without readings, if they follow one road
)

// keepMembers drops the segments that have not been slow for a while, and ends the incidents
// that have none left.
func (f *Follower) keepMembers() {
	notice := f.notice()
	f.open = slices.DeleteFunc(f.open, func(o *open) bool {
		if o.Wide {
			return false
		}
		heard := f.dropEased(o)
		switch {
		case len(o.members) > 0:
			return false
		case !heard:
			f.end(o, Lost, 0)
		case notice != nil && o.lastSlow < notice.Start.UnixMilli(): // it stopped standing out when the rest slowed too
			f.end(o, Merged, notice.ID)
		default:
			f.end(o, Cleared, 0)
		}
		return true
	})
}

// dropEased reports whether any member has a reading.
func (f *Follower) dropEased(o *open) (heard bool) {
	kept := o.members[:0]
	for _, m := range o.members {
		patience := longestSilence
		if f.signs[m.segment] != silent {
			patience, heard = easeFor, true
		}
		if f.signs[m.segment] >= slow {
			m.lastSlow, o.lastSlow = f.now, f.now
		}
		if f.since(m.lastSlow) < f.atLeastTwoTicks(patience) {
			kept = append(kept, m)
		} else {
			f.owners[m.segment] = nil
		}
	}
	o.members = kept
	return heard
}

// growOpen spreads each incident whose head is still a member. Once the head has cleared, the
// cause is gone, and what is slow further back has another.
func (f *Follower) growOpen() {
	for _, o := range f.open {
		if o.Head != Nowhere && f.owners[o.Head] == o {
			f.grow(o)
		}
	}
}

// raiseNew raises an incident for each confirmed segment that is in none, and is no spill from one.
func (f *Follower) raiseNew() {
	for _, s := range f.confirmed {
		if f.owners[s] != nil {
			continue
		}
		if cause := f.spillsFrom(s); cause != Nowhere {
			f.claim(f.owners[cause], s, cause)
			continue
		}
		o := f.add(f.watches[s].alarmedAt)
		o.Head = s
		f.claim(o, s, Nowhere)
		f.grow(o)
	}
}

func (f *Follower) grow(o *open) {
	age, leap := f.since(o.Detected.UnixMilli()), 0
	if age <= headMoves {
		f.moveHeadOn(o)
	}
	if age <= leapsFor {
		leap = maxLeap
	}
	for i := 0; i < len(o.members); i++ {
		if s := o.members[i].segment; f.signs[s] >= slow {
			f.claimBehind(o, s, s, leap)
		}
	}
}

func (f *Follower) claim(o *open, s, waitsFor road.Segment) {
	f.owners[s], o.members, o.lastSlow = o, append(o.members, member{s, waitsFor, f.now}), f.now
}

// moveHeadOn follows the slow traffic to its front. The head is the first member.
func (f *Follower) moveHeadOn(o *open) {
	for {
		next := Nowhere
		for _, u := range f.roads.Next(o.Head) {
			if f.signs[u] >= slow && f.owners[u] == nil && f.feeds(o.Head, u) && (next == Nowhere || f.levels[u] > f.levels[next]) {
				next = u
			}
		}
		if next == Nowhere {
			return
		}
		o.members[0].waitsFor = next
		o.Head, f.owners[next], o.members = next, o, slices.Insert(o.members, 0, member{next, Nowhere, f.now})
	}
}

// claimBehind claims, for a member, the slow segments whose traffic enters s. It looks on across
// up to leap congested ones, and along a road that has no readings.
func (f *Follower) claimBehind(o *open, by, s road.Segment, leap int) {
	for _, u := range f.roads.Adjacent(s) {
		if f.owners[u] != nil || !f.feeds(u, s) {
			continue
		}
		if f.signs[u] == silent {
			u = f.behindSilence(u)
		}
		switch {
		case u == heading.None || f.owners[u] != nil:
		case f.signs[u] >= slow:
			f.claim(o, u, by)
		case leap > 0 && f.levels[u] >= f.options.Threshold:
			f.claimBehind(o, by, u, leap-1)
		}
	}
}

// behindSilence follows a road back to its first segment with a reading, or returns heading.None.
func (f *Follower) behindSilence(s road.Segment) road.Segment {
	for range maxUnknown {
		s = heading.Behind(f.net, f.roads, s)
		if s == heading.None || f.signs[s] != silent {
			return s
		}
	}
	return heading.None
}

// feeds reports whether traffic passes from u to s without a U-turn.
func (f *Follower) feeds(u, s road.Segment) bool {
	return slices.Contains(f.roads.Next(u), s) && !heading.TurnsBack(f.net, f.roads, u, s)
}
