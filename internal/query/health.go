package query

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// HealthTick is the JSON of the detectors' health at one tick.
type HealthTick struct {
	About
	Time time.Time `json:"time"`
	Checkup
}

// HealthPeriod is the JSON of the detectors' health in a window.
type HealthPeriod struct {
	About
	Page
	Checkup
}

// Checkup counts every segment once, and lists those that failed.
type Checkup struct {
	Counts   HealthCounts `json:"counts"`
	Segments []Failure    `json:"segments"`
}

// HealthCounts counts segments by status; in a window, by their last fault.
type HealthCounts struct {
	OK          int `json:"ok"`
	NoData      int `json:"no-data"`
	Stuck       int `json:"stuck"`
	Implausible int `json:"implausible"`
	Unmeasured  int `json:"unmeasured"`
}

// Failure is one way in which one segment's detector failed.
type Failure struct {
	ID     string    `json:"id"`
	Road   string    `json:"road"` // empty if not known
	Status string    `json:"status"`
	Since  time.Time `json:"since"`
	Value  *float64  `json:"value"` // the last reading by then; null if there never was one

	// Only for a window.
	Until   time.Time `json:"until,omitzero"` // the end of its last spell, if that is in the window
	Spells  int       `json:"spells,omitempty"`
	Minutes float64   `json:"minutes,omitempty"`

	segment road.Segment
	ticks   int // in which it held
	last    int // the latest of them, counted from 1
}

// Health is the Question of which detectors cannot be trusted.
func Health(ctx context.Context, h *store.History, r Request) (*Answer, error) {
	if err := r.takes(); err != nil {
		return nil, err
	}
	n := h.Network().NumSegments()
	e := examination{h: h, status: make([]health.Status, n), failures: map[failureKey]*Failure{}}
	times, p, err := describe(ctx, h, r, ticksWithin(h, mostDecoded, mostDecodedTicks), func(tick tracker.Tick) (time.Time, error) {
		e.examine(tick)
		return tick.Time, nil
	})
	if err != nil {
		return nil, err
	}
	a := &Answer{About: about(h.Settings()), Page: p, net: h.Network()}
	c := e.conclude(times, p != nil)
	if c.Counts.Unmeasured > 0 {
		a.About.remark("Most segments have never had a reading, so they are counted as unmeasured and not listed.")
	}
	if h.Settings().TrustDetectors {
		a.About.remark("This history trusts its detectors, so none is found stuck or implausible.")
	}
	if p == nil {
		a.json = HealthTick{a.About, times[0], c}
		a.layOutHealth(c, "At "+cellText(times[0]), []string{"time"}, times[0])
	} else {
		a.json = HealthPeriod{a.About, *p, c}
		a.layOutHealth(c, "From "+cellText(p.From)+" to "+cellText(p.To), []string{"from", "to"}, p.From, p.To)
	}
	return a, nil
}

type failureKey struct {
	segment road.Segment
	status  health.Status
}

// examination gathers the faults of consecutive ticks.
type examination struct {
	h        *store.History
	ticks    int
	status   []health.Status // by segment: its last fault, or else whether it was heard
	failures map[failureKey]*Failure
}

func (e *examination) examine(tick tracker.Tick) {
	e.ticks++
	noteStatuses(e.status, tick)
	for _, fault := range tick.Faults {
		f := e.failures[failureKey{fault.Segment, fault.Status}]
		if f == nil {
			f = e.fail(fault.Segment, fault.Status, fault.Since)
			f.Value = new(rounded(fault.Value))
		}
		if f.ticks == 0 || f.last != e.ticks-1 {
			f.Spells++
		}
		f.ticks, f.last = f.ticks+1, e.ticks
	}
}

// noteStatuses records a tick's faults, and which other segments have been heard.
func noteStatuses(statuses []health.Status, tick tracker.Tick) {
	for s, level := range tick.Levels {
		if level.Known() {
			statuses[s] = max(statuses[s], health.OK)
		}
	}
	for _, fault := range tick.Faults {
		statuses[fault.Segment] = fault.Status
	}
}

func (e *examination) fail(s road.Segment, status health.Status, since time.Time) *Failure {
	net := e.h.Network()
	f := &Failure{ID: net.SegmentIDs[s], Road: net.Names[s], Status: status.String(), Since: since.In(e.h.Zone()), segment: s}
	e.failures[failureKey{s, status}] = f
	return f
}

// conclude lists the failures: at a tick the newest first, and in a window the
// longest. Detectors that never worked are no news, and come last.
func (e *examination) conclude(times []time.Time, window bool) Checkup {
	first, _, _ := e.h.Span()
	dead := unheardAreDead(e.status)
	var count [health.Implausible + 1]int
	for s, status := range e.status {
		if status == health.Unheard && dead {
			status = health.Silent
			f := e.fail(road.Segment(s), status, first)
			f.Spells, f.ticks, f.last = 1, e.ticks, e.ticks
		}
		count[status]++
	}
	c := Checkup{
		HealthCounts{count[health.OK], count[health.Silent], count[health.Stuck], count[health.Implausible], count[health.Unheard]},
		make([]Failure, 0, len(e.failures)),
	}
	for _, f := range e.failures {
		if !window {
			f.Spells = 0
		} else if f.Minutes = rounded(float64(f.ticks) * e.h.Settings().Interval.Minutes()); f.last < e.ticks {
			f.Until = times[f.last]
		}
		c.Segments = append(c.Segments, *f)
	}
	slices.SortFunc(c.Segments, func(a, b Failure) int {
		switch {
		case a.Value != nil && b.Value == nil:
			return -1
		case a.Value == nil && b.Value != nil:
			return 1
		}
		return cmp.Or(cmp.Compare(b.ticks, a.ticks), b.Since.Compare(a.Since), cmp.Compare(a.segment, b.segment), cmp.Compare(a.Status, b.Status))
	})
	return c
}

// unheardAreDead reports whether a segment that never had a reading is taken to
// have a dead detector, rather than none: whether half of them have had one.
func unheardAreDead(statuses []health.Status) bool {
	heard := 0
	for _, status := range statuses {
		if status != health.Unheard {
			heard++
		}
	}
	return 2*heard >= len(statuses)
}

// statusAt returns one segment's status, as Health gives it for that tick.
func statusAt(tick tracker.Tick, s road.Segment) health.Status {
	if i, failed := slices.BinarySearchFunc(tick.Faults, s, func(f health.Fault, s road.Segment) int { return cmp.Compare(f.Segment, s) }); failed {
		return tick.Faults[i].Status
	}
	if tick.Levels[s].Known() {
		return health.OK
	}
	statuses := make([]health.Status, len(tick.Levels))
	noteStatuses(statuses, tick)
	if unheardAreDead(statuses) {
		return health.Silent
	}
	return health.Unheard
}
