package tracker_test

import (
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestGivenLevelsBesideReadings(t *testing.T) {
	tr, err := tracker.New(fixtures.NewCity(40, 1).Network, tracker.Defaults(road.Density))
	if err != nil {
		t.Fatal(err)
	}
	at, readings := time.Date(2026, 3, 2, 7, 0, 0, 0, time.UTC), []road.Reading{{Segment: 1, Value: 12}}
	for want, given := range map[string][]tracker.GivenLevel{
		"must rise":              {{Segment: 2, Status: tracker.DetectorOK}, {Segment: 2, Status: tracker.DetectorOK}},
		"is of segment 9999":     {{Segment: 9999, Status: tracker.DetectorOK}},
		"neither ok nor a fault": {{Segment: 2}},
		"out of range":           {{Segment: 2, Level: road.Unknown, Status: tracker.DetectorOK}},
		"both a reading and":     {{Segment: 1, Status: tracker.DetectorOK}},
	} {
		if _, err := tr.StepLevels(at, readings, given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	// Those errors changed nothing, so the same tick can still be tracked.
	tick, err := tr.StepLevels(at, readings, []tracker.GivenLevel{
		{Segment: 0, Level: road.LevelOf(7), Status: tracker.DetectorOK},
		{Segment: 2, Level: road.Unknown, Status: tracker.DetectorStuck, Value: 55},
	})
	if err != nil {
		t.Fatal(err)
	}
	if tick.Levels[0] != road.LevelOf(7) || tick.Levels[1] != road.LevelOf(12) || tick.Levels[2].Known() {
		t.Errorf("the levels are %v", tick.Levels[:3])
	}
	if want := (tracker.Fault{Segment: 2, Status: tracker.DetectorStuck, Since: at, Value: 55}); len(tick.Faults) != 1 || tick.Faults[0] != want {
		t.Errorf("the faults are %v", tick.Faults)
	}
	tick, err = tr.Step(at.Add(time.Minute), nil)
	if err != nil || tick.Levels[0] != road.LevelOf(7) {
		t.Errorf("a given level was not held over: %v, %v", tick.Levels[0], err)
	}
}
