package eventtime

import "slices"

// A message more than a tick beyond the front is either the first after a gap
// or the work of a wrong clock. It is held, and what comes next decides.
const (
	// maxOvertaken is how many earlier ticks the feed may start after a held
	// message before the message is refused.
	maxOvertaken = 3
	// shortGap is the longest gap, in ticks, that one full tick is enough to cross.
	shortGap = 3
	// A partition is read no further than this into held messages.
	maxRunTicks = 256
	maxRunBytes = 64 << 20
)

type held struct {
	Message
	Tick      int64
	Since     int64 // wall time of its arrival
	Overtaken int
	Followed  bool // by a new, believed reading on its partition
}

// run measures held messages.
type run struct {
	ticks           map[int64]bool
	readings, bytes int
}

func (r *run) add(h held) {
	if r.ticks == nil {
		r.ticks = map[int64]bool{}
	}
	r.ticks[h.Tick] = true
	r.readings += len(h.Readings)
	r.bytes += len(h.Original)
}

func (l *lane) measureRun() {
	l.run = run{}
	for _, h := range l.Held {
		if !h.Followed {
			l.run.add(h)
		}
	}
	l.unproven = l.unproven && len(l.run.ticks) > 0
}

func (l *lane) full() bool { return len(l.run.ticks) >= maxRunTicks || l.run.bytes >= maxRunBytes }

// parked reports whether a partition has brought so much from beyond the front
// that nothing earlier is to be expected of it.
func (a *Assembler) parked(l *lane) bool {
	return l.full() || !l.unproven && len(l.run.ticks) > 2 && l.run.readings > 2*a.usual()
}

// usual returns the number of segments that report in a tick.
func (a *Assembler) usual() int {
	if len(a.Open) > 0 {
		return max(a.Usual, a.Open[0].reporting)
	}
	return a.Usual
}

// reach returns how far beyond the front a message is believed at once: one
// tick, and on a live feed also the time that has really gone by.
func (a *Assembler) reach(live bool, wall int64) int64 {
	if live && a.Front != never {
		return a.step + max(0, wall-a.FrontAt)
	}
	return a.step
}

func (a *Assembler) hold(l *lane, m Message, tick, wall int64) {
	h := held{Message: m, Tick: tick, Since: wall}
	l.Held = append(l.Held, h)
	l.run.add(h)
	a.heard = wall
}

// advance moves the front to a tick and lets in the held messages up to it.
func (a *Assembler) advance(tick, wall int64) {
	a.Front, a.FrontAt = tick, wall
	for _, l := range a.Lanes {
		for _, h := range l.take(func(h held) bool { return h.Tick <= tick }) {
			if h.Tick <= a.Closed {
				a.refuse(Late, h.Message)
			} else {
				a.believe(h.Message, h.Tick, wall)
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
	l.measureRun()
	return taken
}

// overtake counts a believed message against the held ones that came before it
// on its partition.
func (a *Assembler) overtake(l *lane, offset, tick int64) {
	changed := false
	for i := 0; i < len(l.Held) && l.Held[i].Offset < offset; i++ {
		h := &l.Held[i]
		changed = changed || !h.Followed || tick > l.Mark
		h.Followed = true
		if tick > l.Mark {
			h.Overtaken++
		}
	}
	if changed {
		a.refuseOvertaken(l)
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
	for _, h := range l.take(func(h held) bool { return h.Overtaken >= maxOvertaken }) {
		a.refuse(Ahead, h.Message)
	}
}
