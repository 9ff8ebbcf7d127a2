package eventtime

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/road"
)

// activeTicks is how many ticks a silent sender still counts as part of the feed. It is a
// judgement: with fewer, senders that report every quarter of an hour would not count in
// a feed of minutes; with more, the watermark waits longer for senders that have died.
const activeTicks = 16

// Position is the last two ticks that a sender, or a partition, has reported in. Only the
// older one counts as passed, so a single message with a wrong time moves nothing.
type Position struct{ Older, Newest int64 }

var noPosition = Position{never, never}

// after returns the position after a report in a tick. It goes back if the sender does.
func (p Position) after(tick int64) Position {
	switch {
	case tick > p.Newest:
		return Position{p.Newest, tick}
	case tick < p.Newest:
		return Position{min(p.Older, tick), tick}
	}
	return p
}

// senders follows the position of every sender, and how many are at each tick.
type senders struct {
	Positions     []Position
	older, newest histogram
}

// note moves the senders of some readings to a tick. With forwardOnly, it leaves those that
// are beyond it.
func (s *senders) note(lists []List, tick int64, forwardOnly bool) {
	from, count := noPosition, 0 // most senders share a position, so they are counted in runs
	for _, list := range lists {
		for _, r := range list.Readings {
			for int(r.Segment) >= len(s.Positions) {
				s.Positions = append(s.Positions, noPosition)
			}
			p := &s.Positions[r.Segment]
			if p.Newest == tick || forwardOnly && p.Newest > tick {
				continue
			}
			if *p != from {
				s.move(from, tick, count)
				from, count = *p, 0
			}
			*p = p.after(tick)
			count++
		}
	}
	s.move(from, tick, count)
}

// Replace forgets those of some senders that are known only from Skip, because their
// readings prove to come from other senders. Otherwise the watermark would wait for them.
func (a *Assembler) Replace(senders []road.Segment) {
	for _, sender := range senders {
		if int(sender) >= len(a.Senders.Positions) {
			continue
		}
		if p := &a.Senders.Positions[sender]; p.Older == never && p.Newest <= a.Closed {
			a.Senders.count(*p, -1)
			*p = noPosition
		}
	}
}

func (s *senders) move(from Position, tick int64, count int) {
	s.count(from, -count)
	s.count(from.after(tick), count)
}

func (s *senders) count(p Position, n int) {
	s.older.add(p.Older, n)
	s.newest.add(p.Newest, n)
}

// most reports whether more than half of the senders are at a tick or beyond. It counts
// the senders that have reported of late. If strict, it counts all that ever did or,
// before a history's first tick, the whole network.
func (a *Assembler) most(h histogram, tick int64, strict bool) bool {
	all := a.Reporting()
	if strict {
		all = a.Senders.newest.from(never)
	}
	if strict && a.Closed == never {
		all = max(all, a.segments-1) // half of the network is enough
	}
	return 2*h.from(tick) > all
}

// histogram counts senders by tick, in rising order.
type histogram []bar

type bar struct {
	tick  int64
	count int
}

func (h *histogram) add(tick int64, n int) {
	if tick == never || n == 0 {
		return
	}
	i, found := slices.BinarySearchFunc(*h, tick, func(b bar, tick int64) int { return cmp.Compare(b.tick, tick) })
	switch {
	case !found:
		*h = slices.Insert(*h, i, bar{tick, n})
	case (*h)[i].count == -n:
		*h = slices.Delete(*h, i, i+1)
	default:
		(*h)[i].count += n
	}
}

// from returns the count of a tick and all later ones.
func (h histogram) from(tick int64) (n int) {
	for i := len(h) - 1; i >= 0 && h[i].tick >= tick; i-- {
		n += h[i].count
	}
	return n
}
