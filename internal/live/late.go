package live

import (
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// maxCommitLate is the most late readings that wait for a commit: about 25 MB.
const maxCommitLate = 1 << 20

// lateReadings gathers, by tick, the late readings of the next commit. Those of detectors
// are stored as they came, since the rest of their segment may follow at any time.
type lateReadings struct {
	history  *store.History
	byTick   map[int64]*lateTick
	readings int
}

type lateTick struct {
	store.Late
	numbers map[string]road.Segment // of its Detectors
}

// keepLate reports whether the history has room for some refused readings. It may go over
// its limit by the commits that are under way.
func (t *intake) keepLate(f eventtime.Refusal) bool {
	// A lane that is always late must still be known, or the others would pass for the whole road.
	for _, list := range f.Lists {
		t.roster.Note(list.Measure, list.Readings)
	}
	if t.late.history.LateBytes() >= store.MaxLateBytes {
		return false
	}
	t.late.add(t.settings.Grid().Floor(f.Time), f.Lists, t.roster)
	return true
}

func (l *lateReadings) add(start int64, lists []eventtime.List, roster *join.Roster) {
	if l.byTick == nil {
		l.byTick = map[int64]*lateTick{}
	}
	if l.byTick[start] == nil {
		l.byTick[start] = &lateTick{store.Late{Start: time.UnixMilli(start), Readings: values.Readings{}}, map[string]road.Segment{}}
	}
	tick, segments := l.byTick[start], l.history.Network().NumSegments()
	for _, list := range lists {
		for _, r := range list.Readings {
			if int(r.Segment) >= segments {
				r.Segment = tick.number(roster.ID(r.Segment), segments)
			}
			tick.Readings[list.Measure] = append(tick.Readings[list.Measure], r)
		}
	}
	l.readings += eventtime.Count(lists)
}

func (t *lateTick) number(id string, segments int) road.Segment {
	if _, ok := t.numbers[id]; !ok {
		t.numbers[id], t.Detectors = road.Segment(segments+len(t.Detectors)), append(t.Detectors, id)
	}
	return t.numbers[id]
}

func (l *lateReadings) full() bool { return l.readings >= maxCommitLate }

// take returns what has gathered, and starts anew.
func (l *lateReadings) take() (late []store.Late) {
	for _, start := range slices.Sorted(maps.Keys(l.byTick)) {
		late = append(late, l.byTick[start].Late)
	}
	l.byTick, l.readings = nil, 0
	return late
}
