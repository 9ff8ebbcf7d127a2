package rebuild

import (
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

const levelTicks = 150 // long enough for the stuck detector to be found

func recorded(t *testing.T, s tracker.Settings, withValues bool) *store.History {
	h := create(t, learning(), s)
	record(t, h, 0, levelTicks, withValues)
	return h
}

func TestLevelsGiveWhatTheirValuesWould(t *testing.T) {
	t.Parallel()
	p := planFor(t, recorded(t, tracker.Defaults(road.Speed), false))
	p.Settings.K = 3
	h, s := build(t, p)
	want := recorded(t, p.Settings, true)
	if set, err := h.ValuesAt(minute(9)); err != nil || set != nil || s.LevelsOnly != levelTicks {
		t.Errorf("%d ticks have levels only, and one has %v; %v", s.LevelsOnly, set, err)
	}
	if all := strings.Join(describe(t, want, false), ""); !strings.Contains(all, "stuck") || !strings.Contains(all, "no-data") {
		t.Error("the generated detectors do not fail in both ways")
	}
	// Later ticks agree too, for which the learnt free speeds must have been kept.
	record(t, h, levelTicks, levelTicks+20, true)
	record(t, want, levelTicks, levelTicks+20, true)
	wantSame(t, h, want, false)
	// They are kept beside those ticks, through any number of rebuilds.
	for range 2 {
		h, _ = build(t, planFor(t, h))
		wantSame(t, h, want, false)
	}
}

func TestTheirLogGivesLevelsValues(t *testing.T) {
	t.Parallel()
	source := recorded(t, tracker.Defaults(road.Speed), false)
	p := planFor(t, source)
	p.Settings.StaleAfter, p.Settings.TrustDetectors = 8, true
	p.Logs = []Log{speedLog(source.Network(), 0, levelTicks, nil)}
	h, _ := build(t, p)
	wantSame(t, h, recorded(t, p.Settings, true), true)
}

func TestLogOfSomeSegmentsKeepsTheOtherLevels(t *testing.T) {
	t.Parallel()
	source := recorded(t, tracker.Defaults(road.Speed), false)
	p := planFor(t, source)
	p.Logs = []Log{speedLog(source.Network(), 0, levelTicks, func(r road.Reading) bool { return r.Segment == 1 })}
	h, s := build(t, p)
	if s.LevelsOnly != levelTicks || s.NotKept != levelTicks {
		t.Errorf("got %+v", s)
	}
	got, err := h.At(minute(100))
	check(t, err)
	want, err := source.At(minute(100))
	check(t, err)
	for segment, level := range want.Levels {
		if got.Levels[segment] != level {
			t.Errorf("segment %d has the level %v, want %v", segment, got.Levels[segment], level)
		}
	}
}

func TestLongerTicksAverageLevels(t *testing.T) {
	t.Parallel()
	source := recorded(t, tracker.Defaults(road.Speed), false)
	p := planFor(t, source)
	p.Settings.Interval = 10 * time.Minute
	h, _ := build(t, p)
	var want road.Tally
	for tick, err := range source.LevelTicks(minute(30), minute(39)) {
		check(t, err)
		want.Add(tick.Levels[1])
	}
	got, err := h.At(minute(30))
	if err != nil || got.Levels[1] != want.Mean() || want.Mean() == 0 {
		t.Errorf("got %v, want %v; %v", got.Levels[1], want.Mean(), err)
	}
}

func TestLevelsCannotChangeTheirMeasure(t *testing.T) {
	t.Parallel()
	source := recorded(t, tracker.Defaults(road.Speed), false)
	p := planFor(t, source)
	p.Settings.Measure = road.Occupancy
	p.Logs = []Log{speedLog(source.Network(), 0, 100, nil)}
	_, err := p.Survey(t.Context(), func(int) {})
	if err == nil || !strings.Contains(err.Error(), "--measure cannot change, because tick 2026-03-02T08:40:00Z has no values") {
		t.Errorf("got %v", err)
	}
}
