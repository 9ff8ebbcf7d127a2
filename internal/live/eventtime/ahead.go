package eventtime

import (
	"slices"
	"sort"

	"github.com/tailback/tailback/road"
)

// A message more than a tick beyond the front is either the first after a gap
// or the work of a wrong clock. It is held, and what comes next decides.
const (
	// maxOvertaken is how many earlier ticks the feed may start after a held
	// message before the message is refused.
	maxOvertaken = 3
	// shortGap is the longest gap, in ticks, that one full tick is enough to cross.
	shortGap = 3
	// longRun is how many ticks of a few segments are enough to cross a gap.
	longRun = 256

	// A partition is read no further than this into held messages.
	maxRunTicks   = 4096
	maxRunBytes   = 8 << 20
	runPerSegment = 1024 // more bytes: four ticks, even at one reading a message
)

type held struct {
	Message
	Place     int64 // the lane's Added when it came
	Tick      int64
	Since     int64 // wall time of its arrival
	Overtaken int
	Followed  bool // by a new, believed reading on its partition; so are all before it
}

// weight estimates the bytes of memory that h takes.
func (h held) weight() int { return 128 + len(h.Original) + 24*len(h.Readings) }

// run measures held messages.
type run struct {
	ticks            map[int64]bool
	segments         map[road.Segment]bool
	first            int64 // the earliest tick
	readings, weight int
}

func (r *run) add(h held) {
	if r.ticks == nil {
		r.ticks, r.segments, r.first = map[int64]bool{}, map[road.Segment]bool{}, h.Tick
	}
	r.ticks[h.Tick], r.first = true, min(r.first, h.Tick)
	for _, reading := range h.Readings {
		r.segments[reading.Segment] = true
	}
	r.readings += len(h.Readings)
	r.weight += h.weight()
}

// followed returns the number of held messages that are Followed.
func (l *lane) followed() int {
	return sort.Search(len(l.Held), func(i int) bool { return !l.Held[i].Followed })
}

func (l *lane) measure() {
	l.weight = 0
	for _, h := range l.Held {
		l.weight += h.weight()
	}
	l.measureRun()
}

func (l *lane) measureRun() {
	l.run = run{}
	for _, h := range l.Held[l.followed():] {
		l.run.add(h)
	}
	l.unproven = l.unproven && len(l.run.ticks) > 0
}

func (a *Assembler) maxWeight() int { return maxRunBytes + runPerSegment*a.segments }

func (a *Assembler) full(l *lane) bool {
	return len(l.run.ticks) >= maxRunTicks || l.run.weight >= a.maxWeight()
}

// parked reports whether a partition has brought so much from beyond the front,
// and from so many of its segments, that nothing earlier is to be expected of it.
func (a *Assembler) parked(l *lane) bool {
	return a.full(l) || !l.unproven && len(l.run.ticks) > 2 && l.run.readings > 2*a.usual() && 2*len(l.run.segments) >= l.Share
}

// usual returns the number of segments that report in a tick.
func (a *Assembler) usual() int {
	if len(a.Open) > 0 {
		return max(a.Usual, a.Open[0].reporting)
	}
	return a.Usual
}

func (a *Assembler) hold(l *lane, m Message, tick, wall int64) {
	// The slices may be small parts of large buffers.
	m.Original, m.Readings = slices.Clone(m.Original), slices.Clone(m.Readings)
	h := held{Message: m, Place: l.Added, Tick: tick, Since: wall}
	l.Held, l.weight = append(l.Held, h), l.weight+h.weight()
	l.run.add(h)
	// What is in the future is no sign that the partition has left the present.
	l.unproven = l.unproven || a.Front != never && a.future(tick, wall) && !a.future(a.Front, wall)
	a.heard = wall
}

func (a *Assembler) future(tick, wall int64) bool { return tick > wall+a.step }

// advance moves the front to a tick and lets in the held messages up to it.
func (a *Assembler) advance(tick, wall int64) {
	a.Front, a.FrontAt = tick, wall
	for _, l := range a.Lanes {
		for _, h := range l.take(func(h held) bool { return h.Tick <= tick }) {
			if h.Tick <= a.Closed {
				a.refuse(Late, h.Message)
			} else {
				a.believe(h.Message, h.Place, h.Tick, wall)
			}
		}
	}
}

// take removes and returns the held messages that match.
func (l *lane) take(match func(held) bool) (taken []held) {
	l.Held = slices.DeleteFunc(l.Held, func(h held) bool {
		ok := match(h)
		if ok {
			taken = append(taken, h)
		}
		return ok
	})
	if len(taken) > 0 {
		l.measure()
	}
	return taken
}

// overtake counts a believed message against the held ones that came before it
// on its partition.
func (a *Assembler) overtake(l *lane, place, tick int64) {
	before := sort.Search(len(l.Held), func(i int) bool { return l.Held[i].Place >= place })
	if from := l.followed(); from < before {
		for i := from; i < before; i++ {
			l.Held[i].Followed = true
		}
		l.measureRun()
	}
	if tick > l.Mark && before > 0 {
		for i := range before {
			l.Held[i].Overtaken++
		}
		a.refuseOvertaken(l)
	}
	if l.weight-l.run.weight >= a.maxWeight() {
		a.refuseHeld(l, func(h held) bool { return h.Followed })
	}
}

// overtakeOthers counts a new tick of a live partition against what the others
// have held for some time: one may carry nothing but a wrong clock.
func (a *Assembler) overtakeOthers(live *lane, wall int64) {
	for _, l := range a.Lanes {
		if l == live {
			continue
		}
		for i := range l.Held {
			if wall-l.Held[i].Since >= a.grace {
				l.Held[i].Overtaken++
			}
		}
		a.refuseOvertaken(l)
	}
}

func (a *Assembler) refuseOvertaken(l *lane) {
	a.refuseHeld(l, func(h held) bool { return h.Overtaken >= maxOvertaken })
}

func (a *Assembler) refuseHeld(l *lane, match func(held) bool) {
	for _, h := range l.take(match) {
		a.refuse(Ahead, h.Message)
	}
}
