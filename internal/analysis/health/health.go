// Package health tells working detectors from failed ones, and withholds the
// readings of those that have failed. It does no I/O and reads no clock.
package health

import (
	"math"
	"time"

	"github.com/tailback/tailback/road"
)

// Status is the health of a segment's detector.
type Status uint8

// The statuses. The last three are faults.
const (
	Unheard     Status = iota // it has never given a reading; most streets have no detector
	OK                        // its readings are used
	Silent                    // it has given none for so long that its level is unknown
	Stuck                     // it repeats one value while the traffic around it changes
	Implausible               // it gives a value that no road can have
)

// Failed reports whether s is a fault.
func (s Status) Failed() bool { return s > OK }

func (s Status) String() string {
	return [...]string{"unmeasured", "ok", "no-data", "stuck", "implausible"}[s]
}

// Fault is a failed detector.
type Fault struct {
	Segment road.Segment
	Status  Status
	Since   time.Time // the tick in which it was found
	Value   float64   // the last reading before then, or in it
}

// Event is a detector failing, failing in another way, or recovering.
type Event struct {
	Segment  road.Segment
	From, To Status
	Value    float64 // its last reading
}

// Options say what the readings are.
type Options struct {
	Measure     road.Measure
	Threshold   road.Level // congested from; may be Unknown
	Interval    time.Duration
	StaleAfter  time.Duration // silence for longer is a fault
	CountPeriod time.Duration // of a Volume reading
	Trust       bool          // withhold nothing: only silence is a fault
}

// Monitor follows the detectors of one network.
type Monitor struct {
	roads     *road.Graph
	options   Options
	limit     float64    // the highest plausible reading
	detectors []detector // by segment
	faults    map[road.Segment]Fault
	now       int64 // the last tick, in Unix milliseconds

	// Working memory.
	news           []news         // by segment
	heard, changed int            // how many detectors, in this tick
	calm           bool           // so few changed that it paid to fill in stirred
	stirred        []bool         // by segment: it or an adjacent detector changed
	moved          []road.Segment // those that changed
	events         []Event
}

type detector struct {
	value  float64 // the last reading
	heard  int64   // its tick
	run    int32   // repeats of it that are evidence of sticking; if Implausible, plausible readings since
	status Status
}

// news is what a detector gave in this tick, if anything.
type news uint8

const (
	repeated news = iota + 1
	changed
)

// New returns a monitor that has heard no detector.
func New(g *road.Graph, o Options) *Monitor {
	return &Monitor{
		roads: g, options: o, limit: o.limit(), now: math.MinInt64, detectors: make([]detector, g.Len()), faults: map[road.Segment]Fault{},
		stirred: make([]bool, g.Len()), news: make([]news, g.Len()),
	}
}

// LastTick returns the time of the last Step in Unix milliseconds, or the lowest
// int64 if there has been none.
func (m *Monitor) LastTick() int64 { return m.now }

// Step judges a tick's mean readings, in which NaN is silence, and sets those of
// failed detectors to NaN. levels are those of the tick before. The caller owns
// the results, which are in order of segment.
func (m *Monitor) Step(t time.Time, means []float64, levels road.Levels) ([]Fault, []Event) {
	m.now, m.events = t.UnixMilli(), nil
	m.listen(means)
	var faults []Fault
	for s := range road.Segment(len(means)) {
		d := &m.detectors[s]
		if m.calm && d.status == OK && d.heard == m.now && !m.stirred[s] && levels[s] != 0 {
			continue // it repeats itself, as do all around it
		}
		if status := m.judge(s, levels); status != d.status {
			m.change(s, status)
		}
		if d.status.Failed() {
			means[s], faults = math.NaN(), append(faults, m.faults[s])
		}
	}
	return faults, m.events
}

// listen notes all the readings first, because a detector is judged by its
// neighbours.
func (m *Monitor) listen(means []float64) {
	heard, moved := 0, m.moved[:0]
	clear(m.news)
	for s, value := range means {
		if math.IsNaN(value) {
			continue
		}
		d := &m.detectors[s]
		m.news[s], d.heard, heard = repeated, m.now, heard+1
		if value != d.value || d.status == Unheard {
			m.news[s] = changed
			d.value, d.status, moved = value, max(d.status, OK), append(moved, road.Segment(s))
		}
	}
	m.heard, m.changed, m.moved = heard, len(moved), moved
	if m.calm = 8*m.changed < m.heard-1; m.calm {
		m.markStirred()
	}
}

// markStirred spares a calm tick a look around every detector that repeats itself.
func (m *Monitor) markStirred() {
	clear(m.stirred)
	for _, s := range m.moved {
		m.stirred[s] = true
		for _, u := range m.roads.Adjacent(s) {
			m.stirred[u] = true
		}
	}
}

// recovery is how many plausible readings in a row end an Implausible fault.
const recovery = 3

func (m *Monitor) judge(s road.Segment, levels road.Levels) Status {
	switch d := &m.detectors[s]; {
	case d.status == Unheard:
		return Unheard
	case m.now-d.heard > m.options.StaleAfter.Milliseconds():
		return Silent
	case d.heard != m.now:
		return d.status
	case m.options.Trust:
		return OK
	case d.value > m.limit:
		d.run = 0
		return Implausible
	case d.status == Implausible:
		if d.run++; d.run < recovery {
			return Implausible
		}
		d.run = 0
		return OK
	case m.news[s] == changed:
		d.run = 0
		return OK
	case d.status == Stuck || m.sticks(s, levels):
		return Stuck
	default:
		return OK
	}
}

func (m *Monitor) change(s road.Segment, to Status) {
	d := &m.detectors[s]
	m.events = append(m.events, Event{s, d.status, to, d.value})
	if d.status = to; to.Failed() {
		m.faults[s] = Fault{s, to, time.UnixMilli(m.now).UTC(), d.value}
	} else {
		delete(m.faults, s)
	}
}
