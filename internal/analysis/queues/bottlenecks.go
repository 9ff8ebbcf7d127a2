package queues

import (
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// Differences of level, in per cent of the threshold.
const (
	// risePercent is how much freer the next segment must be for a bottleneck to appear
	// within congestion. At the default threshold that is 30% of the free speed, about
	// the 20 mph of PeMS's rule.
	risePercent = 75
	// overrunPercent is how much worse the next segment must be for a bottleneck to hold
	// traffic no longer. It is a judgement: at 0, noise merges every two queues that touch.
	overrunPercent = 12
)

const (
	// confirmations is how many readings in a row either change takes, as for jams.
	confirmations = 2
	// lookAhead bounds the search for worse traffic further on, in segments.
	lookAhead = 16
)

func (f *Follower) share(percent int64) road.Level {
	return max(1, road.Level(int64(f.threshold)*percent/100))
}

// findBottlenecks lists the members that wait for no other.
func (f *Follower) findBottlenecks() {
	f.heads = f.heads[:0]
	for i := range f.members {
		m := &f.members[i]
		next, straight := f.next(m)
		switch was := f.wasBottleneck(m); {
		case next == nil:
			f.streak[m.segment] = 0
			f.addHead(i, was && f.proven[m.was] || f.freerAhead(m))
		case f.exitsOf(m.segment).undirected:
			if f.isWorstAround(m, next) {
				f.addHead(i, true)
			}
		case was && f.stillHolds(m, next, straight):
			f.addHead(i, true)
		case !was && f.appears(m, next):
			f.addHead(i, true)
		}
	}
}

func (f *Follower) addHead(i int, proven bool) {
	f.members[i].head = int32(len(f.heads))
	f.heads = append(f.heads, head{member: int32(i), proven: proven, size: 1, was: none})
}

// freerAhead reports whether a reading of this tick shows free traffic just beyond m.
func (f *Follower) freerAhead(m *member) bool {
	e := f.exitsOf(m.segment)
	for j, u := range f.roads.Next(m.segment) {
		if (u == e.ahead || e.ahead == heading.None && !e.turnsBack(j)) && f.fresh[u].Known() && f.fresh[u] < f.threshold &&
			(u != e.ahead || !f.onlyLooksFree(m.segment, u)) {
			return true
		}
	}
	return false
}

// stillHolds reports whether the last tick's bottleneck stays one, now that the traffic
// beyond it is jammed too.
func (f *Follower) stillHolds(m, next *member, straight bool) (holds bool) {
	switch {
	case !straight && f.freerAhead(m): // only a turning is jammed
		holds = true
	case !f.proven[m.was]:
	case f.frontMoved(m, next):
	case next.was == m.was: // a ring
		holds = true
	default:
		return !f.overrun(m, next)
	}
	f.streak[m.segment] = 0
	return holds
}

// isWorstAround reports whether a member without a direction heads a queue. It starts to when
// it is worse than all its neighbours, if none of them heads one. It stops when a neighbour
// that heads one is worse, or any is much worse. worst is the worst of them.
func (f *Follower) isWorstAround(m, worst *member) bool {
	level, rival := f.fresh[m.segment], road.Unknown
	hasRival := false
	for _, l := range f.linksOut(m) {
		if other := &f.members[l.to]; f.wasBottleneck(other) {
			hasRival, rival = true, max(rival, f.fresh[other.segment])
		}
	}
	if f.wasBottleneck(m) {
		return !f.confirm(m, worst, rival > level || f.fresh[worst.segment]-level >= f.share(risePercent))
	}
	return f.confirm(m, worst, !hasRival && level > f.fresh[worst.segment])
}

// frontMoved reports whether the queue of m has only grown by one segment at its front.
func (f *Follower) frontMoved(m, next *member) bool {
	return next.was == none && len(f.linksOut(next)) == 0
}

// overrun reports whether the traffic beyond a bottleneck has proved to be slower than
// that before it.
func (f *Follower) overrun(m, next *member) bool {
	return f.confirm(m, next, f.fresh[next.segment]-f.fresh[m.segment] >= f.share(overrunPercent))
}

// appears reports whether a bottleneck has formed within congestion: traffic speeds up
// after m, and slows down again further on.
func (f *Follower) appears(m, next *member) bool {
	rise := f.share(risePercent)
	return f.confirm(m, next, f.fresh[m.segment]-f.fresh[next.segment] >= rise && f.worseBeyond(next, f.fresh[next.segment]+rise/2))
}

func (f *Follower) worseBeyond(m *member, level road.Level) bool {
	for range lookAhead {
		m, _ = f.next(m)
		if m == nil || f.levels[m.segment] >= level {
			return m != nil
		}
	}
	return false
}

// confirm counts a reading that speaks for a change or against it, and reports whether the
// change is now confirmed. A tick in which either member has no reading does not count.
func (f *Follower) confirm(m, next *member, speaksFor bool) bool {
	streak := &f.streak[m.segment]
	switch {
	case !f.fresh[m.segment].Known() || !f.fresh[next.segment].Known():
	case !speaksFor:
		*streak = 0
	case *streak+1 < confirmations:
		*streak++
	default:
		*streak = 0
		return true
	}
	return false
}
