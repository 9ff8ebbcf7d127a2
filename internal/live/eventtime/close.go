package eventtime

import (
	"slices"
	"time"
)

// Next closes the oldest open tick, if its time has come. Ticks come in order,
// and only where there are readings.
func (a *Assembler) Next(now time.Time) (Tick, bool) {
	wall := now.UnixMilli()
	a.shedFuture(wall)
	for len(a.Open) == 0 || !a.passed(a.Open[0], wall) && !a.quiet(a.Open[0], wall) {
		if !a.jump(wall) {
			return Tick{}, false
		}
	}
	t := a.Open[0]
	a.Open = slices.Delete(a.Open, 0, 1)
	a.Closed = t.Start
	a.Usual = max(t.reporting, a.Usual*3/4)
	a.Pause, a.Linger = fade(a.Pause), fade(a.Linger)
	return Tick{t.Start, t.Readings}, true
}

// Skip closes, unread, every tick up to and including last, which the history
// has from elsewhere. reporting is the number of segments measured then.
func (a *Assembler) Skip(last time.Time, reporting int, now time.Time) {
	if last.UnixMilli() <= a.Closed {
		return
	}
	a.Closed, a.Usual = last.UnixMilli(), reporting
	for len(a.Open) > 0 && a.Open[0].Start <= a.Closed {
		a.refuse(Late, Message{Partition: -1, Offset: -1, Readings: a.Open[0].Readings})
		a.Open = slices.Delete(a.Open, 0, 1)
	}
	if a.Closed > a.Front {
		a.advance(a.Closed, now.UnixMilli())
	}
}

// beyond reports whether a feed that has reached mark is done with t. Readings
// may trail the newest by a whole tick.
func (a *Assembler) beyond(mark int64, t *openTick) bool { return mark > t.Start+a.step }

// passed reports whether the feed has left t behind on every partition that is
// not idle.
func (a *Assembler) passed(t *openTick, wall int64) bool {
	return a.beyond(a.Front, t) && a.all(func(l *lane) bool {
		idle := l.atEnd && wall-l.movedAt >= a.grace
		return idle || a.beyond(l.Mark, t) || a.parked(l)
	})
}

// quiet reports whether nothing is left to read and t has had no new reading
// for the grace period. A tick that is still running by the wall clock is not
// quiet, only between two samples.
func (a *Assembler) quiet(t *openTick, wall int64) bool {
	running := t.Start-a.step <= wall && wall < t.Start+a.step+a.grace
	linger := a.Linger
	if t.Start < a.Front || t.heard < t.Start+a.step+a.grace && t.heard >= t.Start {
		linger = 0 // the feed has moved on, or keeps to the wall clock
	}
	return !running && wall-t.heard >= a.grace+linger && a.all(func(l *lane) bool { return l.atEnd || a.parked(l) })
}

func (a *Assembler) all(holds func(*lane) bool) bool {
	for _, l := range a.Lanes {
		if !holds(l) {
			return false
		}
	}
	return true
}
