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

// NoReadingMeansBroken reports whether a segment that never had a reading counts as
// having a broken detector, rather than no detector. It does if at least half of
// all segments have had a reading.
func NoReadingMeansBroken(withReadings, segments int) bool { return 2*withReadings >= segments }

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
	reports            []report       // by segment
	reporting, changed int            // how many detectors gave a reading in this tick, and how many a new value
	fewChanged         bool           // under an eighth changed, so nearChange is filled in
	nearChange         []bool         // by segment: it or an adjacent detector changed
	changedList        []road.Segment // those that changed
	events             []Event
	standing           []road.Segment // see Confirm
}

type detector struct {
	value    float64 // the last reading
	lastRead int64   // the tick of that reading
	streak   int32   // repeats of it that are evidence of sticking; if Implausible, plausible readings since
	together int32   // repeats of it while a congested neighbour repeated too
	status   Status
	// neverMoved says that all its speeds have been zero, with nothing to confirm them.
	neverMoved bool
}

// report is what a detector gave in this tick, if anything.
type report uint8

const (
	repeated report = iota + 1
	changed
)

// New returns a monitor that has seen no reading.
func New(g *road.Graph, o Options) *Monitor {
	return &Monitor{
		roads: g, options: o, limit: o.Limit(), now: math.MinInt64, detectors: make([]detector, g.Len()), faults: map[road.Segment]Fault{},
		nearChange: make([]bool, g.Len()), reports: make([]report, g.Len()),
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
	m.recordReadings(means)
	var faults []Fault
	for s := range road.Segment(len(means)) {
		d := &m.detectors[s]
		if m.fewChanged && d.status == OK && d.lastRead == m.now && !m.nearChange[s] && levels[s] != 0 && !m.congested(levels[s]) {
			continue // it repeats itself, as do all around it
		}
		if status := m.statusOf(s, levels); status != d.status {
			m.change(s, status)
		}
		if d.status.Failed() {
			means[s], faults = math.NaN(), append(faults, m.faults[s])
		}
	}
	m.standing = nil
	return faults, m.events
}

// recordReadings notes all the readings first, because a detector is judged by its
// neighbours.
func (m *Monitor) recordReadings(means []float64) {
	reporting, changedList := 0, m.changedList[:0]
	clear(m.reports)
	for s, value := range means {
		if math.IsNaN(value) {
			continue
		}
		d := &m.detectors[s]
		m.reports[s], d.lastRead, reporting = repeated, m.now, reporting+1
		if d.neverMoved || d.status == Unheard {
			d.neverMoved = m.options.Measure == road.Speed && value == 0 && !m.confirmed(road.Segment(s))
		}
		if value != d.value || d.status == Unheard {
			m.reports[s], d.together = changed, 0
			d.value, d.status, changedList = value, max(d.status, OK), append(changedList, road.Segment(s))
		}
	}
	m.reporting, m.changed, m.changedList = reporting, len(changedList), changedList
	m.fewChanged = 8*m.changed < m.reporting-1
	if m.fewChanged {
		m.markNearChange()
	}
}

// markNearChange marks the detectors that changed, and their neighbours. When few
// change, that is quicker than checking the neighbours of each one that repeats its
// value.
func (m *Monitor) markNearChange() {
	clear(m.nearChange)
	for _, s := range m.changedList {
		m.nearChange[s] = true
		for _, u := range m.roads.Adjacent(s) {
			m.nearChange[u] = true
		}
	}
}

// readingsToRecover is how many plausible readings in a row end an Implausible fault.
// It is a judgement: with 1, a detector that is wrong every other tick would fail and
// recover each time.
const readingsToRecover = 3

func (m *Monitor) statusOf(s road.Segment, levels road.Levels) Status {
	switch d := &m.detectors[s]; {
	case d.status == Unheard:
		return Unheard
	case m.now-d.lastRead > m.options.StaleAfter.Milliseconds():
		return Silent
	case d.lastRead != m.now:
		return d.status
	case m.options.Trust:
		return OK
	case d.value > m.limit && (m.options.Measure != road.TravelTime || !m.confirmed(s)):
		d.streak = 0
		return Implausible
	case d.status == Implausible:
		d.streak++
		if d.streak < readingsToRecover {
			return Implausible
		}
		d.streak = 0
		return OK
	case m.reports[s] == changed:
		d.streak = 0
		return OK
	case d.status == Stuck || m.becomesStuck(s, levels):
		return Stuck
	default:
		return OK
	}
}

func (m *Monitor) change(s road.Segment, to Status) {
	d := &m.detectors[s]
	m.events = append(m.events, Event{s, d.status, to, d.value})
	d.status = to
	if to.Failed() {
		m.faults[s] = Fault{s, to, time.UnixMilli(m.now).UTC(), d.value}
	} else {
		delete(m.faults, s)
	}
}
