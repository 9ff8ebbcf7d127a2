package live

import (
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/live/eventtime"
	"github.com/tailback/tailback/internal/store"
)

// maxCommitLate is the most late readings that wait for a commit: about 25 MB.
const maxCommitLate = 1 << 20

// lateReadings gathers, by tick, the late readings of the next commit.
type lateReadings struct {
	history  *store.History
	byTick   map[int64]values.Readings
	readings int
}

// add reports whether the history has room for them. It may go over its limit by the
// commits that are under way.
func (l *lateReadings) add(start int64, lists []eventtime.List) bool {
	if l.history.LateBytes() >= store.MaxLateBytes {
		return false
	}
	if l.byTick == nil {
		l.byTick = map[int64]values.Readings{}
	}
	if l.byTick[start] == nil {
		l.byTick[start] = values.Readings{}
	}
	for _, list := range lists {
		l.byTick[start][list.Measure] = append(l.byTick[start][list.Measure], list.Readings...)
	}
	l.readings += eventtime.Count(lists)
	return true
}

func (l *lateReadings) full() bool { return l.readings >= maxCommitLate }

// take returns what has gathered, and starts anew.
func (l *lateReadings) take() (late []store.Late) {
	for _, start := range slices.Sorted(maps.Keys(l.byTick)) {
		late = append(late, store.Late{Start: time.UnixMilli(start), Readings: l.byTick[start]})
	}
	l.byTick, l.readings = nil, 0
	return late
}
