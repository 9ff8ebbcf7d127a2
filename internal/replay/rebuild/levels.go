package rebuild

import (
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// levelState follows a segment through the source's ticks that have levels only. A stored
// level is used unless a reading accounts for it: one in the same tick, or one shortly
// before, from which the level was only held over.
type levelState struct {
	stored    bool       // the source has had a level or a fault
	level     road.Level // its last
	read      bool       // a reading has accounted for every stored level since readUntil
	readUntil int64      // the last Unix millisecond of that reading's tick
}

// accountedFor takes a segment's next stored level, and reports whether a reading
// accounts for it. staleAfter is how long the source held a level over.
func (s *levelState) accountedFor(g tracker.GivenLevel, at time.Time, staleAfter time.Duration) bool {
	age := time.Duration(at.UnixMilli()-s.readUntil) * time.Millisecond
	unchanged := !g.Level.Known() || s.stored && g.Level == s.level
	s.read = s.read && (age <= 0 || unchanged && (age <= staleAfter || g.Status == tracker.DetectorSilent))
	s.stored, s.level = true, g.Level
	return s.read
}

// givenLevels returns the levels of a tick's stored parts that no reading accounts for.
// Those of several parts are averaged, and the last status counts.
func (m *merger) givenLevels(t tick, stored []part) []tracker.GivenLevel {
	stored = slices.DeleteFunc(slices.Clone(stored), func(p part) bool { return p.stored.Values != nil })
	if len(stored) == 0 {
		return nil
	}
	source, states := m.plan.Source.Settings(), m.levels
	for _, s := range []tracker.Settings{source, m.plan.Settings} {
		for _, r := range recorder.Tracked(t.input.Readings, m.network, s) {
			states[r.Segment].read = true
			states[r.Segment].readUntil = t.start.Add(m.plan.Settings.Interval).UnixMilli() - 1
		}
	}
	given, sums := make([]tracker.GivenLevel, len(states)), make([]road.Tally, len(states))
	for _, p := range stored {
		for _, g := range levelsOf(p.stored) {
			if g.Status == tracker.DetectorUnmeasured && !m.wasStored(g.Segment, p.network) {
				continue
			}
			if g.Status == tracker.DetectorUnmeasured {
				g.Status = tracker.DetectorSilent // the record of faults is lost
			}
			g.Segment = m.place(g.Segment, p.network)
			if g.Segment != netdiff.None && !states[g.Segment].accountedFor(g, p.time, time.Duration(source.StaleAfter)*source.Interval) {
				sums[g.Segment].Add(g.Level)
				g.Level = sums[g.Segment].Mean()
				given[g.Segment] = g
			}
		}
	}
	return slices.DeleteFunc(given, func(g tracker.GivenLevel) bool { return g.Status == tracker.DetectorUnmeasured })
}

// wasStored reports whether a segment of a network has had a level or a fault.
func (m *merger) wasStored(s road.Segment, of *road.Network) bool {
	s = m.match(s, of)
	return s != netdiff.None && m.levels[s].stored
}

// levelsOf returns the level and status of every segment.
func levelsOf(t *store.Recorded) []tracker.GivenLevel {
	all := make([]tracker.GivenLevel, len(t.Levels))
	for s, level := range t.Levels {
		all[s] = tracker.GivenLevel{Segment: road.Segment(s), Level: level}
		if level.Known() {
			all[s].Status = tracker.DetectorOK
		}
	}
	for _, e := range t.Detectors {
		all[e.Segment].Value = e.Value
	}
	for _, f := range t.Faults {
		all[f.Segment].Status, all[f.Segment].Value = f.Status, f.Value
	}
	return all
}
