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

// followedSegment is one id, through every version of the network that has it.
type followedSegment struct {
	status    health.Status // its last fault, or else whether it has had a reading
	roads     *store.Roads  // the latest version that has it
	segment   road.Segment  // in that version
	first     *store.Roads  // the version in which it was first seen
	inNetwork tickCount     // the ticks whose network has it
}

type failureKey struct {
	segment *followedSegment
	status  health.Status
}

// failureLog gathers the faults of consecutive ticks.
type failureLog struct {
	h        *store.History
	ticks    int
	all      []*followedSegment // in the order in which they were first seen
	failures map[failureKey]*Failure

	roads   *store.Roads       // of the last tick
	since   int                // the ticks before the first of that version
	present []*followedSegment // by segment of that version
}

func (l *failureLog) addTick(tick tracker.Tick) {
	if roads := l.h.RoadsAt(tick.Time); roads != l.roads {
		l.follow(roads)
	}
	l.ticks++
	for s, level := range tick.Levels {
		if level.Known() {
			l.present[s].status = max(l.present[s].status, health.OK)
		}
	}
	for _, fault := range tick.Faults {
		key := failureKey{l.present[fault.Segment], fault.Status}
		key.segment.status = fault.Status
		if l.failures[key] == nil {
			l.failures[key] = &Failure{Since: fault.Since, Value: new(rounded(fault.Value))}
		}
		l.failures[key].during.add(l.ticks-1, l.ticks)
	}
}

// tickCount counts some of a window's ticks, which are numbered from 1.
type tickCount struct {
	ticks, last int
	spells      int // runs of consecutive ticks
}

// add counts the ticks after one, up to another.
func (c *tickCount) add(after, upTo int) {
	if c.ticks == 0 || c.last != after {
		c.spells++
	}
	c.ticks, c.last = c.ticks+upTo-after, upTo
}

// follow moves on to another version of the network, whose segments it matches by id.
func (l *failureLog) follow(roads *store.Roads) {
	l.countPresent()
	net := roads.Network()
	l.roads, l.present = roads, make([]*followedSegment, net.NumSegments())
	for _, f := range l.all {
		if s, ok := net.Segment(f.roads.Network().SegmentIDs[f.segment]); ok {
			l.present[s] = f
		}
	}
	for s, f := range l.present {
		if f == nil {
			f = &followedSegment{first: roads}
			l.all, l.present[s] = append(l.all, f), f
		}
		f.roads, f.segment = roads, road.Segment(s)
	}
}

// countPresent counts the ticks of the current version for each of its segments.
func (l *failureLog) countPresent() {
	for _, f := range l.present {
		f.inNetwork.add(l.since, l.ticks)
	}
	l.since = l.ticks
}

// report lists the failures: at a tick the newest first, and in a window the
// longest first. Detectors that never had a reading come last.
func (l *failureLog) report(times []time.Time, window bool) (HealthReport, error) {
	l.countPresent()
	var count [health.Implausible + 1]int
	for _, s := range l.all {
		count[s.status]++
	}
	if health.NoReadingMeansBroken(len(l.all)-count[health.Unheard], len(l.all)) {
		count[health.Silent], count[health.Unheard] = count[health.Silent]+count[health.Unheard], 0
		if err := l.addNeverRead(); err != nil {
			return HealthReport{}, err
		}
	}
	c := HealthReport{
		HealthCounts{count[health.OK], count[health.Silent], count[health.Stuck], count[health.Implausible], count[health.Unheard]},
		make([]Failure, 0, len(l.failures)),
	}
	for key, f := range l.failures {
		f.roads, f.segment, f.Status, f.Since = key.segment.roads, key.segment.segment, key.status.String(), f.Since.In(l.h.Zone())
		f.ID, f.Road = f.roads.Network().SegmentIDs[f.segment], f.roads.Network().Names[f.segment]
		if window {
			f.Spells, f.Minutes = f.during.spells, rounded(float64(f.during.ticks)*l.h.Settings().Interval.Minutes())
		}
		if f.during.last < l.ticks {
			f.Until = times[f.during.last]
		}
		c.Segments = append(c.Segments, *f)
	}
	slices.SortFunc(c.Segments, compareFailures)
	return c, nil
}

// addNeverRead adds a failure for each segment without a reading, from the tick at which it
// entered the network.
func (l *failureLog) addNeverRead() error {
	first, last, _ := l.h.Span()
	for _, s := range l.all {
		if s.status != health.Unheard {
			continue
		}
		f := &Failure{Since: first, during: s.inNetwork}
		if added := l.addedIn(s); added.Since.After(first) {
			times, err := l.h.Times(added.Since, last, 1)
			if err != nil {
				return err
			}
			f.Since = times[0] // there is one, since the last tick never expires
		}
		l.failures[failureKey{s, health.Silent}] = f
	}
	return nil
}

// addedIn returns the version in which a segment entered the network, which may be before the window.
func (l *failureLog) addedIn(s *followedSegment) *store.Roads {
	id, versions := s.roads.Network().SegmentIDs[s.segment], l.h.Versions()
	for v := s.first.Version; v > 0; v-- {
		if _, ok := versions[v-1].Network().Segment(id); !ok {
			return versions[v]
		}
	}
	return versions[0]
}

func compareFailures(a, b Failure) int {
	switch {
	case a.Value != nil && b.Value == nil:
		return -1
	case a.Value == nil && b.Value != nil:
		return 1
	}
	return cmp.Or(cmp.Compare(b.during.ticks, a.during.ticks), b.Since.Compare(a.Since), cmp.Compare(a.segment, b.segment), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Status, b.Status))
}
