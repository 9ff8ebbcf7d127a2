package query

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

type failureKey struct {
	segment road.Segment
	status  health.Status
}

// failureLog gathers the faults of consecutive ticks.
type failureLog struct {
	h        *store.History
	ticks    int
	status   []health.Status // by segment: its last fault, or else whether it has had a reading
	failures map[failureKey]*Failure
}

func (l *failureLog) addTick(tick tracker.Tick) {
	l.ticks++
	updateStatuses(l.status, tick)
	for _, fault := range tick.Faults {
		f := l.failures[failureKey{fault.Segment, fault.Status}]
		if f == nil {
			f = l.addFailure(fault.Segment, fault.Status, fault.Since)
			f.Value = new(rounded(fault.Value))
		}
		if f.ticks == 0 || f.last != l.ticks-1 {
			f.Spells++
		}
		f.ticks, f.last = f.ticks+1, l.ticks
	}
}

// updateStatuses records a tick's faults, and which other segments have a level.
func updateStatuses(statuses []health.Status, tick tracker.Tick) {
	for s, level := range tick.Levels {
		if level.Known() {
			statuses[s] = max(statuses[s], health.OK)
		}
	}
	for _, fault := range tick.Faults {
		statuses[fault.Segment] = fault.Status
	}
}

func (l *failureLog) addFailure(s road.Segment, status health.Status, since time.Time) *Failure {
	net := l.h.Network()
	f := &Failure{ID: net.SegmentIDs[s], Road: net.Names[s], Status: status.String(), Since: since.In(l.h.Zone()), segment: s}
	l.failures[failureKey{s, status}] = f
	return f
}

// report lists the failures: at a tick the newest first, and in a window the
// longest first. Detectors that never had a reading come last.
func (l *failureLog) report(times []time.Time, window bool) HealthReport {
	first, _, _ := l.h.Span()
	broken := noReadingMeansBroken(l.status)
	var count [health.Implausible + 1]int
	for s, status := range l.status {
		if status == health.Unheard && broken {
			status = health.Silent
			f := l.addFailure(road.Segment(s), status, first)
			f.Spells, f.ticks, f.last = 1, l.ticks, l.ticks
		}
		count[status]++
	}
	c := HealthReport{
		HealthCounts{count[health.OK], count[health.Silent], count[health.Stuck], count[health.Implausible], count[health.Unheard]},
		make([]Failure, 0, len(l.failures)),
	}
	for _, f := range l.failures {
		if !window {
			f.Spells = 0
		} else {
			f.Minutes = rounded(float64(f.ticks) * l.h.Settings().Interval.Minutes())
		}
		if f.last < l.ticks {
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

// noReadingMeansBroken reports whether a segment that never had a reading counts as
// having a broken detector, rather than no detector. It does if at least half of
// all segments have had a reading.
func noReadingMeansBroken(statuses []health.Status) bool {
	withReadings := 0
	for _, status := range statuses {
		if status != health.Unheard {
			withReadings++
		}
	}
	return 2*withReadings >= len(statuses)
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
	updateStatuses(statuses, tick)
	if noReadingMeansBroken(statuses) {
		return health.Silent
	}
	return health.Unheard
}
