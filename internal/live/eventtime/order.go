package eventtime

import (
	"math"
	"slices"
	"time"
)

// AtEnd stands for the timestamp of a partition that has no more messages.
const AtEnd = math.MaxInt64

// Partition is how far one partition of the topic has been read.
type Partition struct {
	Next     int64 // the offset to read; -1 if it never was
	Position       // in the ticks that were not far ahead
	Far      bool  // its last message was far ahead
	Last     int64 // when it last brought a new reading

	behind bool // it has a message from before the clock
}

func (p *Partition) note(tick int64, far bool, clock int64) {
	p.Far, p.Last = far, clock
	if !far {
		p.Position = p.after(tick)
	}
}

// Resize sets the number of partitions. It falls only if the topic is made anew.
func (a *Assembler) Resize(n int) {
	a.Partitions = a.Partitions[:min(n, len(a.Partitions))]
	for len(a.Partitions) < n {
		a.Partitions = append(a.Partitions, Partition{Next: -1, Position: noPosition, Last: never})
	}
}

// Offset returns the next offset of a partition, or -1 if it was never read.
func (a *Assembler) Offset(partition int) int64 { return a.Partitions[partition].Next }

// SetOffset moves a partition to an offset without a message.
func (a *Assembler) SetOffset(partition int, offset int64) { a.Partitions[partition].Next = offset }

// Interrupt records that the topic could not be reached until now. Silence during an
// outage says nothing of the feed, so every wait starts again.
func (a *Assembler) Interrupt(now time.Time) { a.resumed = now.UnixMilli() }

// Choose returns the partition whose message is next, and moves the clock to its
// timestamp. If there is none, it returns -1 and moves the clock to now. recorded holds
// the timestamp of each partition's next message, or AtEnd if it had none as of now.
//
// If the open ticks fill the memory allowed, a partition that has run ahead waits for
// the others.
func (a *Assembler) Choose(recorded []int64, now time.Time) int {
	next, clock := -1, now.UnixMilli()
	earliest := func(may func(Partition) bool) {
		for i, at := range recorded {
			if at != AtEnd && (next < 0 || at < clock) && may(a.Partitions[i]) {
				next, clock = i, at
			}
		}
	}
	pause := a.full() && !a.partitionsPassed(a.Open[0])
	if pause {
		earliest(func(p Partition) bool { return !p.Far && !a.passed(p.Position, a.Open[0]) })
	}
	if next < 0 {
		earliest(func(p Partition) bool { return !pause || !a.passed(p.Position, a.Open[0]) })
	}
	if a.Count == 0 && next >= 0 {
		a.Clock = never // nothing has been timed by it yet
	}
	a.Clock = max(a.Clock, clock)
	for i, at := range recorded {
		p := &a.Partitions[i]
		p.behind = at < a.Clock
		if p.Last == never || a.Count == 0 {
			p.Last = a.Clock
		}
	}
	return next
}

// passed reports whether a partition has left a tick behind.
func (a *Assembler) passed(p Position, t *openTick) bool { return p.Older > t.Start+a.lateness }

// partitionsPassed reports whether every partition has left a tick behind, or is idle.
func (a *Assembler) partitionsPassed(t *openTick) bool {
	return !slices.ContainsFunc(a.Partitions, func(p Partition) bool {
		return !a.passed(p.Position, t) && (p.behind || !a.silentSince(p.Last))
	})
}

// silentSince reports whether the grace period has passed since a time.
func (a *Assembler) silentSince(t int64) bool { return a.Clock >= max(t, a.resumed)+a.grace }

// endSilence is called at each new reading. If the whole feed has been silent, the partitions that
// were not idle before get the grace period again: a partition is idle only while others speak.
func (a *Assembler) endSilence() {
	last := int64(never)
	for _, p := range a.Partitions {
		last = max(last, p.Last)
	}
	for i, p := range a.Partitions {
		if a.Clock >= last+a.grace && last < p.Last+a.grace {
			a.Partitions[i].Last = a.Clock
		}
	}
}
