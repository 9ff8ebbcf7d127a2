// Package eventtime gathers the messages of a topic into ticks, by the times in
// the readings and not by when they arrive.
//
// An Assembler is a state machine: it does no I/O and the wall clock is an
// argument. It keeps three things apart. Which tick is the newest that the feed
// has really reached, so that a clock far ahead moves nothing (ahead.go,
// jump.go). How far each Kafka partition has come, so that a tick closes only
// when none can add to it (close.go, pace.go). And which partitions may be read
// next, so that a backlog stays in Kafka and not in memory (Wants).
package eventtime

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// Reasons for which an Assembler leaves readings out.
const (
	Late      = "late"      // their tick had closed
	Ahead     = "ahead"     // the rest of the feed did not follow them in time
	Duplicate = "duplicate" // another reading had the segment and time; the highest value counts
	Excess    = "excess"    // their tick was full, and their segment had a reading in it
)

// never stands for no tick. It is far enough from the limit to subtract from.
const never = math.MinInt64 / 4

// Config is what an Assembler needs to know. It is not part of the state.
type Config struct {
	Grid     road.Grid
	Segments int           // in the network
	Grace    time.Duration // how long to wait for a quiet partition or tick
}

// Message is a decoded message of the topic. The Assembler takes its slices.
type Message struct {
	Partition int
	Offset    int64
	Original  []byte
	Readings  []road.Reading // the usable ones, all of one time; may be empty
}

// Refusal names the readings of one message that were left out, and why.
type Refusal struct {
	Reason string
	Message
}

// Tick is a closed tick. It has at least one reading, and no two of one segment
// and time.
type Tick struct {
	Start    int64 // Unix milliseconds
	Readings []road.Reading
}

// Assembler turns messages into ticks. Call Add while Wants allows, SetAtEnd
// when a partition has no more, and Next until it has no tick; then go round
// again.
type Assembler struct {
	state
	grid        road.Grid
	segments    int
	step, grace int64 // milliseconds, like every time below
	heard       int64 // wall time of the last new reading, held or believed
	spoke       int64 // the same, but of one that was not held
	refusals    []Refusal
}

// lane is the progress of one Kafka partition.
type lane struct {
	Next  int64  // the offset to read
	Added int64  // messages so far; unlike offsets, it never goes back
	Mark  int64  // the newest believed tick that it has brought
	Share int    // segments that it was first to bring since Mark last rose
	Held  []held // messages beyond the front, oldest first

	weight   int   // of Held
	run      run   // of the held messages that nothing believed has followed
	unproven bool  // the run did not carry a jump, so it is read on until full
	atEnd    bool  // it has been read to its end
	movedAt  int64 // wall time at which Mark last rose
}

// New returns an Assembler that carries on from a result of State, or starts
// afresh from nil.
func New(c Config, saved []byte, now time.Time) (*Assembler, error) {
	a := &Assembler{
		state: state{Closed: never, Front: never},
		grid:  c.Grid, segments: c.Segments, step: c.Grid.Interval.Milliseconds(), grace: c.Grace.Milliseconds(),
	}
	if saved != nil {
		if err := a.restore(saved); err != nil {
			return nil, err
		}
	}
	a.Interrupt(now)
	return a, nil
}

// Resize sets the number of partitions. It falls only if the topic is made anew;
// what the lost partitions held back is refused.
func (a *Assembler) Resize(n int, now time.Time) {
	for ; len(a.Lanes) > n; a.Lanes = a.Lanes[:len(a.Lanes)-1] {
		for _, h := range a.Lanes[len(a.Lanes)-1].Held {
			a.refuse(Ahead, h.Message)
		}
	}
	for len(a.Lanes) < n {
		a.Lanes = append(a.Lanes, &lane{Next: -1, Mark: never, movedAt: now.UnixMilli()})
	}
}

// Offset returns the next offset of a partition, or -1 if it was never read.
func (a *Assembler) Offset(partition int) int64 { return a.Lanes[partition].Next }

// SetOffset moves a partition to an offset without a message.
func (a *Assembler) SetOffset(partition int, offset int64) { a.Lanes[partition].Next = offset }

// SetAtEnd records whether a partition has just been seen to hold nothing more.
func (a *Assembler) SetAtEnd(partition int, atEnd bool) { a.Lanes[partition].atEnd = atEnd }

// Interrupt records that the topic could not be read until now. Silence during
// an outage says nothing of the feed, so every wait starts again.
func (a *Assembler) Interrupt(now time.Time) {
	a.heard, a.spoke = now.UnixMilli(), now.UnixMilli()
	for _, l := range a.Lanes {
		l.atEnd, l.movedAt = false, a.heard
	}
	for _, t := range a.Open {
		t.heard = a.heard
	}
}

// Wants reports whether a partition should be read further. One that has run
// ahead waits for the others.
func (a *Assembler) Wants(partition int) bool { return a.wants(a.Lanes[partition]) }

func (a *Assembler) wants(l *lane) bool {
	return !a.parked(l) && (len(a.Open) == 0 || !a.beyond(l.Mark, a.Open[0]))
}

// Add takes the next message of its partition.
func (a *Assembler) Add(m Message, now time.Time) {
	l, wall := a.Lanes[m.Partition], now.UnixMilli()
	live := l.atEnd // so the message was sent just now
	l.Next, l.atEnd = m.Offset+1, false
	if l.Added++; len(m.Readings) == 0 {
		return
	}
	tick := a.grid.Floor(m.Readings[0].Time)
	a.notePause(tick, live, wall)
	switch {
	case tick <= a.Closed:
		a.refuse(Late, m)
	case tick <= a.Front:
		a.believe(m, l.Added, tick, wall)
	case tick <= a.Front+a.step || live && a.keepsTime(tick, wall):
		a.believe(m, l.Added, tick, wall)
		a.advance(tick, wall)
		if live {
			a.overtakeOthers(l, wall)
		}
	default:
		a.hold(l, m, tick, wall)
	}
}

// believe puts the readings of a message into their tick. place is its count on
// its partition.
func (a *Assembler) believe(m Message, place, tick, wall int64) {
	i, found := slices.BinarySearchFunc(a.Open, tick, func(t *openTick, start int64) int { return cmp.Compare(t.Start, start) })
	if !found {
		a.Open = slices.Insert(a.Open, i, newOpenTick(tick, a.segments))
	}
	t, l := a.Open[i], a.Lanes[m.Partition]
	if len(t.Readings) >= maxOpenReadings+openPerSegment*a.segments {
		excess := m
		if m.Readings, excess.Readings = t.sift(m.Readings); len(excess.Readings) > 0 {
			a.refuse(Excess, excess)
		}
	}
	before := t.reporting
	repeats := t.add(m.Readings)
	if len(repeats) < len(m.Readings) {
		t.heard, a.heard = wall, wall
		a.overtake(l, place, tick)
	}
	if tick > l.Mark {
		l.Mark, l.movedAt, l.Share = tick, wall, 0
	}
	l.Share += t.reporting - before
	if len(repeats) > 0 {
		m.Readings = repeats
		a.refuse(Duplicate, m)
	}
}

func (a *Assembler) refuse(reason string, m Message) {
	a.refusals = append(a.refusals, Refusal{reason, m})
}

// Refusals returns what was left out since the last call. They are not part of
// the state: take them before State.
func (a *Assembler) Refusals() []Refusal {
	r := a.refusals
	a.refusals = nil
	return r
}
