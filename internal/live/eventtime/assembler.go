// Package eventtime gathers the messages of a topic into ticks, by the times in
// their readings. docs/guides/live.md gives the rules as users see them.
//
// An Assembler is a state machine that does no I/O. It takes the messages of all
// partitions in the order of their record timestamps, and those timestamps are its
// clock (order.go). So it decides the same on a backlog as it does live. The watermark
// is the time that most senders have passed (senders.go). It closes the ticks before
// it; when the feed is silent, the clock does (close.go).
//
// All times are Unix milliseconds.
package eventtime

import (
	"cmp"
	"math"
	"time"

	"github.com/tailback/tailback/road"
)

// Reasons for which an Assembler leaves readings out.
const (
	Late      = "late"      // their tick had closed
	Ahead     = "ahead"     // of the clock, or far ahead of a feed that did not follow them
	Duplicate = "duplicate" // another reading had the segment and time; the highest value counts
	Excess    = "excess"    // their tick was full, and their segment had a reading in it
)

const (
	// never stands for no time. It is far enough from the limit to subtract from.
	never = math.MinInt64 / 4
	// maxStep is the longest step, in ticks, that is not a jump. It lets a feed miss two ticks.
	maxStep = 3
	// maxLead is how many ticks a sender may stay ahead of the rest of the feed, beside the
	// lateness. It is a judgement: an hour of minutes, and far more than partitions drift apart.
	maxLead = 64
)

// Config is what an Assembler needs to know. It is not part of the state.
type Config struct {
	Grid     road.Grid
	Segments int           // in the network
	Grace    time.Duration // of silence, after which a tick closes or a partition is idle
	Lateness time.Duration // how much longer a tick waits for slow senders
	MaxAhead time.Duration // how far a tick may start after its message was recorded; 0 means one interval
}

// List is the readings of one measure. A reading's Segment stands for its sender, and
// may be any number from 0 up.
type List struct {
	Measure  road.Measure
	Readings []road.Reading
}

// Count returns the number of readings in some lists.
func Count(lists []List) (n int) {
	for _, l := range lists {
		n += len(l.Readings)
	}
	return n
}

// Message is a decoded message of the topic. The Assembler takes its slices.
type Message struct {
	Partition int // -1 for readings whose message is no longer known
	Offset    int64
	Recorded  int64 // its record timestamp, as Choose was given it
	Original  []byte
	Time      int64  // of its readings
	Lists     []List // the usable readings; may be empty
}

// Refusal names the readings of one message that were left out, and why.
type Refusal struct {
	Reason string
	Message
	Keep     bool          // nothing says that they are wrong, so a rebuild should have them
	Lateness time.Duration // if they are Late, the lateness with which they would have been used
}

// Tick is a closed tick. It has at least one reading, and no two of one measure,
// segment and time.
type Tick struct {
	Start int64
	Lists []List
}

// Assembler turns messages into ticks. Call Choose, then Next until it has no tick,
// and then Add the message that was chosen.
type Assembler struct {
	state
	grid     road.Grid
	segments int

	interval, grace, lateness, maxAhead int64

	resumed   int64 // when the topic could be read again after an outage
	weight    int   // about the bytes of memory that Open takes
	overtaken bool  // some open tick may have been overtaken; saves looking at all of them
	refusals  []Refusal
}

// New returns an Assembler that carries on from a result of State, or starts
// afresh from nil.
func New(c Config, saved []byte) (*Assembler, error) {
	a := &Assembler{
		state: state{Closed: never, Clock: never}, grid: c.Grid, segments: c.Segments, resumed: never,
		interval: c.Grid.Interval.Milliseconds(), grace: c.Grace.Milliseconds(), lateness: c.Lateness.Milliseconds(),
		maxAhead: cmp.Or(c.MaxAhead, c.Grid.Interval).Milliseconds(),
	}
	if saved == nil {
		return a, nil
	}
	return a, a.restore(saved)
}

// Add takes the next message of its partition. It reports whether the message had a
// reading that was neither late nor a jump into the future.
func (a *Assembler) Add(m Message) (accepted bool) {
	a.Partitions[m.Partition].Next = m.Offset + 1
	return Count(m.Lists) > 0 && a.add(m)
}

func (a *Assembler) add(m Message) bool {
	start := a.grid.Floor(m.Time)
	a.learnPause(start)
	if start <= a.Closed {
		a.Senders.note(m.Lists, start, true) // if most senders are late, the watermark waits for them
		a.refusals = append(a.refusals, Refusal{Late, m, true, a.latenessFor(start)})
		return false
	}
	// Before a history's first tick, a feed may prove to be a simulation of the future.
	jump := a.inFuture(start, m.Recorded) && !a.adjoins(start)
	if jump && a.Closed != never {
		a.refuse(Ahead, m)
		return false
	}
	t := a.open(start, jump)
	isNew, far := true, a.farAhead(start)
	a.Senders.note(m.Lists, start, false)
	if far || t.Future {
		a.weight += t.hold(m)
	} else {
		isNew = a.merge(t, m)
	}
	if isNew {
		a.endSilence()
		a.Count++
		t.Last, t.Count, t.Overtaken = a.Clock, a.Count, 0
		if m.Partition >= 0 {
			a.Partitions[m.Partition].note(start, far, a.Clock)
		}
	}
	return true
}

// inFuture reports whether a tick starts too long after a time.
func (a *Assembler) inFuture(start, clock int64) bool { return start > clock+a.maxAhead }

// adjoins reports whether the feed has come to a tick step by step.
func (a *Assembler) adjoins(start int64) bool {
	i, _ := a.find(start + 1)
	before := a.Closed
	if i > 0 && !a.Open[i-1].Future {
		before = a.Open[i-1].Start
	}
	return start-before < maxStep*a.interval
}

// farAhead reports whether a tick is further ahead of most senders than any should be.
func (a *Assembler) farAhead(start int64) bool {
	limit := start - maxLead*a.interval - a.lateness
	return a.Closed < limit && !a.most(a.Senders.newest, limit, false)
}

// latenessFor returns the whole intervals for which a closed tick should have waited
// to be open now.
func (a *Assembler) latenessFor(start int64) time.Duration {
	// Going by when the last tick began to arrive, a feed at the speed of life is this far.
	feed := a.Closed + max(a.Clock-a.ClosedFirst-a.grace, 0)
	for _, t := range a.Open {
		if a.most(a.Senders.newest, t.Start, false) {
			feed = t.Start + max(a.Clock-t.First-a.grace, 0)
		}
	}
	intervals := (max(feed-start, a.lateness+1) + a.interval - 1) / a.interval
	return time.Duration(min(intervals*a.interval, math.MaxInt64/1_000_000)) * time.Millisecond
}

func (a *Assembler) refuse(reason string, m Message) {
	a.refusals = append(a.refusals, Refusal{Reason: reason, Message: m})
}

// Refusals returns what was left out since the last call. They are not part of
// the state: take them before State.
func (a *Assembler) Refusals() []Refusal {
	r := a.refusals
	a.refusals = nil
	return r
}

// Reporting returns the number of senders that have reported of late.
func (a *Assembler) Reporting() int { return a.Senders.newest.from(a.Closed - activeTicks*a.interval) }
