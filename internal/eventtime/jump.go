package eventtime

import "slices"

// jump moves the front to the earliest held tick, if there is nothing else to
// read and the held messages make the case for it.
func (a *Assembler) jump(wall int64) bool {
	if !a.all(func(l *lane) bool { return l.atEnd || !a.wants(l) }) {
		return false
	}
	var first *held
	for _, l := range a.Lanes {
		for i := range l.Held {
			if h := &l.Held[i]; first == nil || h.Tick < first.Tick {
				first = h
			}
		}
	}
	if first == nil {
		return false
	}
	if !a.credible(first, wall) {
		for _, l := range a.Lanes {
			l.unproven = l.unproven || a.parked(l)
		}
		return false
	}
	a.advance(first.Tick, wall)
	return true
}

// credible reports whether the feed has really moved on to the tick of first.
func (a *Assembler) credible(first *held, wall int64) bool {
	gap, silence := first.Tick-a.Front, wall-a.heard
	if gap <= a.step && first.Overtaken == 0 {
		return true
	}
	once, twice := a.witnesses(first.Tick)
	most := func(segments int) bool { return segments > 0 && 2*segments >= a.usual() }
	// A live feed that still ran would have spoken within this time.
	abandoned := silence >= 2*a.step+a.grace
	switch {
	case most(twice):
		return true
	case a.Front == never:
		if silence >= a.grace && first.Tick <= wall+a.step {
			return true
		}
	case most(once):
		if abandoned && first.Tick <= wall+a.step || gap <= shortGap*a.step && silence >= a.grace {
			return true
		}
	}
	// A few segments are believed when they have long been all there is.
	return slices.ContainsFunc(a.Lanes, func(l *lane) bool { return l.full() && (l.Mark == a.Front || abandoned) })
}

// witnesses counts the segments that have a held reading in this tick, and
// those that have moved on for good: they are held in two ticks, and the feed
// has not gone back since.
func (a *Assembler) witnesses(tick int64) (once, twice int) {
	type witness struct {
		tick              int64
		once, seen, twice bool
	}
	bySegment := make([]witness, a.segments)
	for _, l := range a.Lanes {
		for _, h := range l.Held {
			for _, r := range h.Readings {
				w := &bySegment[r.Segment]
				if h.Tick == tick && !w.once {
					w.once = true
					once++
				}
				switch {
				case h.Overtaken > 0:
				case !w.seen:
					w.seen, w.tick = true, h.Tick
				case w.tick != h.Tick && !w.twice:
					w.twice = true
					twice++
				}
			}
		}
	}
	return once, twice
}
