package eventtime

import (
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

const (
	// longRun is how many ticks a minority must bring before it is followed across a gap.
	longRun = 256
	// maxOvertaken is how many earlier ticks the feed may bring before a tick that is far
	// ahead of it is given up.
	maxOvertaken = 3

	// The open ticks are full at either limit, beside what the lateness needs.
	maxOpenTicks   = 4096
	maxOpenBytes   = 16 << 20
	bytesPerSender = 256 // in each tick that is needed: ten readings
)

// Next closes the oldest open tick, if its time has come. Ticks come in order,
// and only where there are readings.
func (a *Assembler) Next() (Tick, bool) {
	a.dropOvertaken()
	if len(a.Open) == 0 {
		return Tick{}, false
	}
	t := a.Open[0]
	if a.belowWatermark(t) || a.quiet(t) && a.believed(t) {
		return a.close(), true
	}
	for a.overflowing() {
		// Where the ticks far ahead are the cause, they go. Otherwise the oldest closes early.
		if a.believed(t) && (a.farAhead(t.Start) || !a.farAhead(a.Open[len(a.Open)-1].Start)) {
			return a.close(), true
		}
		a.refuseAhead(a.Open[len(a.Open)-1])
		a.Open = a.Open[:len(a.Open)-1]
	}
	return Tick{}, false
}

// belowWatermark reports whether most senders, and all partitions that are not idle, have
// reported in two ticks later than t and the lateness.
func (a *Assembler) belowWatermark(t *openTick) bool {
	strict := a.Closed == never || a.Clock < t.Start+a.interval+a.lateness+a.grace // so only the whole feed outruns the clock
	return a.most(a.Senders.older, t.Start+a.lateness+1, strict) && a.partitionsPassed(t)
}

// quiet reports whether nothing more is to be expected for a tick: the lateness has
// passed since its first reading, and the grace period since its last.
func (a *Assembler) quiet(t *openTick) bool {
	until := max(t.First+a.lateness, t.Last)
	if end := t.Start + a.interval; t.Last < end+a.grace && !a.inFuture(t.Start, a.Clock) {
		until = max(until, end+a.lateness) // the feed keeps to the clock, so the tick must have ended
	} else if t == a.Open[len(a.Open)-1] {
		until += a.Pause
	}
	return a.silentSince(until) && !slices.ContainsFunc(a.Partitions, func(p Partition) bool { return p.behind && !a.passed(p.Position, t) })
}

// believed reports whether the feed has really come as far as the oldest open tick, and
// not only a few senders with wrong clocks.
func (a *Assembler) believed(t *openTick) bool {
	future, jump := t.Start > a.Clock, t.Start-a.Closed > maxStep*a.interval
	most := a.most(a.Senders.newest, t.Start, future)
	switch {
	case future:
		return most && !jump
	case a.Closed == never || most && (!jump || a.most(a.Senders.older, t.Start, false)):
		return true
	case most: // a feed that was still at the earlier time would have spoken by now
		if a.silentSince(t.Last + 2*a.Pace) {
			return true
		}
	case t.Count > a.ClosedCount && (!jump || len(a.Open) >= longRun): // a minority, but not early
		return true
	case t.Start-a.Closed == a.interval && a.cameOnAnotherPartition(t):
		return true
	}
	// Otherwise it waits until the feed would usually have brought it. Across a gap, it must
	// also have come at about that time.
	due := t.Start + a.Delay
	return a.Clock >= due+a.interval+a.lateness && (!jump || max(t.Last-due, due-t.Last) <= maxStep*a.interval+a.lateness)
}

// cameOnAnotherPartition reports whether most senders have reported in a tick, on a partition
// that has not gone back since. Their earlier ticks on other partitions may be recorded later.
func (a *Assembler) cameOnAnotherPartition(t *openTick) bool {
	return slices.ContainsFunc(a.Partitions, func(p Partition) bool { return p.Newest >= t.Start }) &&
		slices.ContainsFunc(t.Sets, func(s *readingSet) bool { return 2*s.senders() > a.Reporting() })
}

func (a *Assembler) close() Tick {
	t := a.Open[0]
	a.mergeHeld(t)
	if a.Closed != never {
		a.Pace = min(max(t.First-a.ClosedFirst, a.Pace/2), a.interval)
	}
	if t.Count > a.ClosedCount {
		a.Delay, a.ClosedCount = t.Last-t.Start, t.Count
	}
	a.Open, a.weight = slices.Delete(a.Open, 0, 1), a.weight-t.weight()
	if a.Closed == never {
		a.drop(func(other *openTick) bool { return other.Future && (!t.Future || a.farAhead(other.Start)) })
	}
	for _, other := range a.Open {
		other.Future = false
		if other.Count < t.Count {
			other.Overtaken++
			a.overtaken = true
		}
	}
	a.Closed, a.ClosedFirst, a.Pause = t.Start, t.First, a.Pause*15/16
	return Tick{t.Start, t.lists()}
}

// learnPause measures the silence before a message for the newest tick. A feed that runs
// behind the clock may pause between the samples of one tick for longer than the grace period.
func (a *Assembler) learnPause(start int64) {
	newest := a.Closed
	if len(a.Open) > 0 {
		newest = a.Open[len(a.Open)-1].Start
	}
	if pause := a.Clock - a.Spoke; start == newest && a.grace <= pause && pause <= a.interval && a.Spoke >= a.resumed {
		a.Pause = max(a.Pause, pause)
	}
	if start >= newest {
		a.Spoke = a.Clock
	}
}

// full reports whether the open ticks take all the memory that they may.
func (a *Assembler) full() bool {
	needed := a.neededTicks()
	if len(a.Open) == 0 || len(a.Open) <= needed && len(a.Open[len(a.Open)-1].Held) == 0 {
		return false
	}
	return len(a.Open) >= needed+maxOpenTicks || a.weight >= a.maxWeight()
}

// overflowing reports whether the open ticks are full, and to pause a partition will not help.
func (a *Assembler) overflowing() bool {
	return a.full() && (a.partitionsPassed(a.Open[0]) || a.weight >= 2*a.maxWeight() || len(a.Open) >= 2*(a.neededTicks()+maxOpenTicks))
}

// neededTicks is how many ticks are open in a feed that is in order.
func (a *Assembler) neededTicks() int { return int(a.lateness/a.interval) + maxStep + 1 }

func (a *Assembler) maxWeight() int {
	return maxOpenBytes + a.neededTicks()*bytesPerSender*max(a.segments, len(a.Senders.Positions))
}

// dropOvertaken gives up the ticks far ahead that the feed has not followed.
func (a *Assembler) dropOvertaken() {
	if a.overtaken {
		a.drop(func(t *openTick) bool {
			return t.Overtaken >= maxOvertaken && a.silentSince(t.Last) && a.farAhead(t.Start)
		})
		a.overtaken = slices.ContainsFunc(a.Open, func(t *openTick) bool { return t.Overtaken >= maxOvertaken })
	}
}

// drop refuses the readings of some open ticks as Ahead.
func (a *Assembler) drop(match func(*openTick) bool) {
	a.Open = slices.DeleteFunc(a.Open, func(t *openTick) bool {
		matches := match(t)
		if matches {
			a.refuseAhead(t)
		}
		return matches
	})
}

func (a *Assembler) refuseAhead(t *openTick) {
	a.weight -= t.weight()
	for _, m := range t.messages() {
		a.refusals = append(a.refusals, Refusal{Reason: Ahead, Message: m, Keep: !t.Future && !a.inFuture(t.Start, t.Last)})
	}
}

// Skip closes, unread, every tick up to and including last, which the history has from
// elsewhere. measured lists the senders of that tick, or the segments that had a level then.
func (a *Assembler) Skip(last time.Time, measured []road.Reading, now time.Time) {
	start := last.UnixMilli()
	if start <= a.Closed {
		return
	}
	a.Closed, a.ClosedFirst, a.Delay = start, now.UnixMilli(), now.UnixMilli()-start
	a.Senders.note([]List{{Readings: measured}}, start, true)
	for len(a.Open) > 0 && a.Open[0].Start <= start {
		for _, m := range a.Open[0].messages() {
			a.refusals = append(a.refusals, Refusal{Reason: Late, Message: m, Keep: true})
		}
		a.Open, a.weight = a.Open[1:], a.weight-a.Open[0].weight()
	}
}
