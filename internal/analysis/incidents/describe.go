package incidents

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/road"
)

// The delays from which an incident is major or severe, and the paces under which a notice is.
// They are judgements.
const (
	majorDelay, severeDelay = 5 * time.Minute, 15 * time.Minute
	majorPace, severePace   = 75, 50
)

const (
	// crawl is the least speed that a delay is worked out from, in km/h. At 0 it would be infinite.
	crawl = 3
	// Where a delay cannot be worked out, a segment is taken to need nominalTime on a usual day.
	// That only sets the severity.
	nominalTime = 30 * time.Second
	// maxSlowdown limits how many times longer than usual a segment is taken to need, unless speeds say more.
	maxSlowdown = 30
)

// describe brings the open incidents up to date, and returns copies.
func (f *Follower) describe() Tick {
	slices.SortFunc(f.ended, func(a, b Ended) int { return cmp.Compare(a.ID, b.ID) })
	tick := Tick{Ended: f.ended}
	for _, o := range f.open {
		var delay time.Duration
		timed := false
		if !o.Wide {
			delay, timed = f.delayOf(o)
		}
		o.Severity = max(o.Severity, severityOf(o.Incident, delay))
		incident := o.Incident
		if timed {
			incident.Delay = delay
		}
		for _, m := range o.members {
			if m.lastSlow == f.now {
				incident.Segments = append(incident.Segments, m.segment)
			}
		}
		slices.Sort(incident.Segments)
		tick.Alive = append(tick.Alive, incident)
	}
	return tick
}

func severityOf(i Incident, delay time.Duration) Severity {
	switch {
	case delay >= severeDelay || i.Wide && i.Pace < severePace:
		return Severe
	case delay >= majorDelay || i.Wide && i.Pace < majorPace:
		return Major
	}
	return Minor
}

// delayOf returns the most time that is lost on any way through an incident's members, and
// whether all of that could be timed. It leaves in f.lost the seconds lost from each member on.
func (f *Follower) delayOf(o *open) (delay time.Duration, timed bool) {
	var most float32
	timed = true
	for _, m := range o.members {
		f.lost[m.segment] = 0
	}
	for _, m := range o.members {
		if m.lastSlow == f.now {
			seconds, known := f.secondsLost(m.segment)
			f.lost[m.segment], timed = float32(max(0, seconds)), timed && known
		}
		if m.waitsFor != Nowhere && f.owners[m.waitsFor] == o {
			f.lost[m.segment] += f.lost[m.waitsFor]
		}
		most = max(most, f.lost[m.segment])
	}
	return time.Duration(min(most, 1e6)+0.5) * time.Second, timed
}

// secondsLost returns how much longer than usual a slow segment takes, and whether that was measured.
func (f *Follower) secondsLost(s road.Segment) (seconds float64, timed bool) {
	value, usual, metres := f.means[s], f.typical.Of(s).Usual, f.net.Lengths[s]
	switch {
	case f.options.Measure == road.TravelTime:
		return min(value, maxSlowdown*usual) - usual, true
	case f.options.Measure == road.Speed && metres > 0:
		return 3.6 * metres * (1/max(value, crawl) - 1/max(usual, crawl)), true
	}
	return nominalTime.Seconds() * (min(1/f.compare.Ratio(value, usual), maxSlowdown) - 1), false
}
