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
			if a.full(l) && a.alone(l, wall) {
				a.shed(l)
			}
		}
		return false
	}
	tick, heard := first.Tick, a.heard
	a.advance(tick, wall)
	// The wait to believe these readings counts as quiet.
	if a.heard = heard; len(a.Open) > 0 && a.Open[len(a.Open)-1].Start == tick {
		a.Open[len(a.Open)-1].heard = heard
	}
	return true
}

// credible reports whether the feed has really moved on to the tick of first.
func (a *Assembler) credible(first *held, wall int64) bool {
	gap, silence := first.Tick-a.Front, wall-a.heard
	if gap <= a.step && first.Overtaken == 0 {
		return true
	}
	once, twice := a.witnesses(first.Tick)
	future := a.future(first.Tick, wall)
	switch {
	case a.most(twice):
		return true
	case a.Front == never:
		// Nothing says what is usual, so other senders are given time to speak.
		wait := a.grace
		if future {
			wait += 2 * a.step
		}
		if twice > 0 && wall-first.Since >= wait || !future && silence >= a.grace {
			return true
		}
	case a.most(once):
		// A feed that still ran would have spoken within twice its usual pause.
		wait := 2 * a.step
		if !first.Followed {
			wait = min(wait, 2*a.Pause)
		}
		if !future && silence >= wait+a.grace || gap <= shortGap*a.step && silence >= a.grace {
			return true
		}
	}
	// A few segments are believed when they have long been all there is.
	return (!future || a.future(a.Front, wall)) && slices.ContainsFunc(a.Lanes, func(l *lane) bool {
		return a.alone(l, wall) && (len(l.run.ticks) >= longRun || a.full(l) && len(l.run.ticks) > 2)
	})
}

// most reports whether so many segments are at least half of those that usually
// report or, at the start of a history, of the network.
func (a *Assembler) most(segments int) bool {
	if a.Front == never {
		return 2*segments >= a.segments
	}
	return segments > 0 && 2*segments >= a.usual()
}

// alone reports whether what a partition holds is all that the feed has to say:
// it carried the feed until then, or all the others have long been silent.
func (a *Assembler) alone(l *lane, wall int64) bool {
	return l.Mark == a.Front || wall-a.heard >= 2*a.step+a.grace
}

// shedFuture makes room on the partitions that a few clocks have filled with
// times in the future. Honest readings may lie behind them.
func (a *Assembler) shedFuture(wall int64) {
	for _, l := range a.Lanes {
		if a.full(l) && a.future(l.run.first, wall) && !a.future(a.Front, wall) {
			if _, twice := a.witnesses(never); !a.most(twice) {
				a.shed(l)
			}
		}
	}
}

// shed refuses the newer half of a partition's run, so that it can be read on.
func (a *Assembler) shed(l *lane) {
	from := l.Held[(l.followed()+len(l.Held))/2].Place
	a.refuseHeld(l, func(h held) bool { return h.Place >= from })
	l.unproven = len(l.run.ticks) > 0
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
