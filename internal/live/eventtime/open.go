package eventtime

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/road"
)

// A tick that has this many readings of a measure takes only the first of each segment.
const (
	maxOpenReadings = 1 << 20
	openPerSegment  = 256
)

// openTick collects the readings of a tick.
type openTick struct {
	Start       int64
	First, Last int64 // the clock at its first reading, and at its last new one
	Count       int64 // the Assembler's, at that reading
	Overtaken   int   // ticks that came after it and have closed
	Future      bool  // it is a jump into the future, before the history's first tick

	Sets []*readingSet
	// Held are the messages that came when it was far ahead. They are kept whole, to be
	// sent to the rejects topic if the feed does not follow them.
	Held       []Message
	heldWeight int
}

func (a *Assembler) find(start int64) (position int, found bool) {
	return slices.BinarySearchFunc(a.Open, start, func(t *openTick, start int64) int { return cmp.Compare(t.Start, start) })
}

// open returns the open tick that starts at a time, and opens it if need be.
func (a *Assembler) open(start int64, future bool) *openTick {
	i, found := a.find(start)
	if !found {
		a.Open = slices.Insert(a.Open, i, &openTick{Start: start, First: a.Clock, Future: future})
	}
	return a.Open[i]
}

// hold returns the weight that it adds.
func (t *openTick) hold(m Message) int {
	// The slices may be small parts of large buffers.
	m.Original, m.Lists = slices.Clone(m.Original), slices.Clone(m.Lists)
	for i := range m.Lists {
		m.Lists[i].Readings = slices.Clone(m.Lists[i].Readings)
	}
	weight := 200 + len(m.Original) + 24*Count(m.Lists)
	t.Held, t.heldWeight = append(t.Held, m), t.heldWeight+weight
	return weight
}

// weight estimates the bytes of memory that t takes.
func (t *openTick) weight() int {
	weight := t.heldWeight
	for _, s := range t.Sets {
		weight += 24*len(s.Readings) + 4*len(s.latest)
	}
	return weight
}

// merge puts the readings of a message into their tick, and reports whether any was new.
func (a *Assembler) merge(t *openTick, m Message) (isNew bool) {
	before := t.weight()
	var repeats, excess []List
	for _, list := range m.Lists {
		if len(list.Readings) == 0 {
			continue
		}
		set := t.set(list.Measure, max(a.segments, len(a.Senders.Positions)))
		if len(set.Readings) >= maxOpenReadings+openPerSegment*a.segments {
			var further []road.Reading
			list.Readings, further = set.separateFirsts(list.Readings)
			excess = append(excess, List{list.Measure, further})
		}
		again := set.add(list.Readings)
		if len(again) > 0 {
			repeats = append(repeats, List{list.Measure, again})
		}
		isNew = isNew || len(again) < len(list.Readings)
	}
	a.weight += t.weight() - before
	if Count(excess) > 0 {
		m.Lists = excess
		a.refuse(Excess, m)
	}
	if repeats != nil {
		m.Lists = repeats
		a.refuse(Duplicate, m)
	}
	return isNew
}

func (a *Assembler) mergeHeld(t *openTick) {
	for _, m := range t.Held {
		a.merge(t, m)
	}
}

// set returns the readings of a measure, with room for so many senders.
func (t *openTick) set(measure road.Measure, senders int) *readingSet {
	i := slices.IndexFunc(t.Sets, func(s *readingSet) bool { return s.Measure == measure })
	if i < 0 {
		i, t.Sets = len(t.Sets), append(t.Sets, &readingSet{List: List{Measure: measure}})
	}
	s := t.Sets[i]
	s.latest = append(s.latest, make([]int32, max(0, senders-len(s.latest)))...)
	return s
}

func (t *openTick) lists() (lists []List) {
	for _, s := range t.Sets {
		lists = append(lists, s.List)
	}
	return lists
}

// messages returns all the readings of t. Those that have been merged make one message.
func (t *openTick) messages() []Message {
	if len(t.Sets) == 0 {
		return t.Held
	}
	return append(slices.Clip(t.Held), Message{Partition: -1, Offset: -1, Recorded: t.Last, Time: t.Start, Lists: t.lists()})
}
