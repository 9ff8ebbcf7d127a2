package forecaster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
)

const quarter = 15 * time.Minute

func TestTheRushHourIsForeseenForAnyMeasureAndInterval(t *testing.T) {
	for _, c := range []struct {
		measure  road.Measure
		interval time.Duration
		days     int // the last is scored
	}{
		{road.Speed, quarter, 7}, // the Monday after the clocks change
		{road.TravelTime, quarter, 3}, {road.Volume, quarter, 3}, {road.Occupancy, time.Hour, 9}, {road.Index, 150 * time.Second, 2},
	} {
		w := newTown(t, c.measure, c.interval).track(at(c.days, 11))
		if ratio, covered := w.score(New(w.History), at(c.days, 5), at(c.days, 11)); ratio > 0.4 || covered < 0.6 {
			t.Errorf("%s every %v: the error is %.2f of the last reading's, and the range holds %.2f", c.measure, c.interval, ratio, covered)
		}
	}
}

func TestTheRangeHoldsMostOutcomesDespiteGapsAndMissingReadings(t *testing.T) {
	w := newTown(t, road.Speed, quarter)
	w.edit = func(at time.Time, id int, value float64) float64 {
		if (at.Unix()/900+int64(id))%3 == 0 {
			return math.NaN()
		}
		return value
	}
	w.track(at(4, 23.75)).next = at(7, 0)
	w.track(at(9, 23))
	if ratio, covered := w.score(New(w.History), at(9, 0), at(9, 23)); ratio > 0.5 || covered < 0.72 || covered > 0.9 {
		t.Errorf("the error is %.2f of the last reading's, and the range holds %.2f", ratio, covered)
	}
}

func TestALargeNetworkLearnsFromTheTypicalAndASample(t *testing.T) {
	w := newTown(t, road.TravelTime, quarter).track(at(3, 11))
	f := New(w.History)
	f.maxCells = 6
	if ratio, _ := w.score(f, at(3, 5), at(3, 11)); ratio > 0.4 {
		t.Errorf("the error is %.2f of the last reading's", ratio)
	}
	all := make([]road.Segment, 10_000)
	for s := range all {
		all[s] = road.Segment(s)
	}
	if sample := sampleOf(all); len(sample) != sampleRuns*runSegments || sample[0] > 2500 || sample[len(sample)-1] < 7500 {
		t.Errorf("the sample has %d segments, from %d to %d", len(sample), sample[0], sample[len(sample)-1])
	}
}

func TestAForecastDependsOnlyOnTheHistoryUpToItsTick(t *testing.T) {
	text := func(issue Issue) string { return fmt.Sprint(issue.Method, issue.Learnt, issue.Forecasts) }
	for _, cells := range []int{maxCells, 6} {
		w, when := newTown(t, road.Speed, quarter), at(3, 0.5)
		fresh := func() *Forecaster {
			f := New(w.track(when).History)
			f.maxCells = cells
			return f
		}
		before := runtime.GOMAXPROCS(1)
		want := text(issueAt(t, fresh(), when, quarter, time.Hour))
		runtime.GOMAXPROCS(before)

		w.edit = func(_ time.Time, _ int, value float64) float64 { return 1.5 * value } // this raises the free speeds too
		w.track(at(3, 12))
		f := fresh()
		var others sync.WaitGroup
		others.Go(func() { _, _ = f.At(t.Context(), at(3, 9), time.Hour) })
		var walked Issue
		for issue, err := range f.Walk(t.Context(), at(2, 23.5), when, quarter, time.Hour) {
			check(t, err)
			walked = issue
		}
		others.Wait()
		issueAt(t, f, when.Add(time.Hour), quarter)
		for how, got := range map[string]Issue{"walked": walked, "asked again": issueAt(t, f, when.Add(time.Minute), quarter, time.Hour)} {
			if text(got) != want || got.Method != Model {
				t.Errorf("%s:\n got %s\nwant %s", how, text(got), want)
			}
		}
	}
}

func TestLevelsUseTheFreeSpeedOfTheIssuingTick(t *testing.T) {
	for _, m := range []road.Measure{road.Speed, road.TravelTime} {
		w := newTown(t, m, quarter).track(at(0, 9))
		w.edit = func(_ time.Time, _ int, value float64) float64 {
			return value * map[road.Measure]float64{road.Speed: 1.3, road.TravelTime: 0.7}[m]
		}
		w.track(at(0, 15))
		for issue, err := range New(w.History).Walk(t.Context(), monday, at(0, 15), quarter) {
			check(t, err)
			for s, speed := range issue.Forecasts[0].Values {
				if m == road.TravelTime {
					speed = 3600 / speed
				}
				want := road.LevelOf(100 * (1 - speed/w.free[issue.Issued.Unix()][s]))
				if got := issue.Forecasts[0].Levels[s]; got < want-2 || got > want+2 {
					t.Fatalf("%s at %v, segment %d: level %v, want %v", m, issue.Issued, s, got, want)
				}
			}
		}
	}
}

func TestTheLastReadingStandsInUntilALikeDayHasBeenSeen(t *testing.T) {
	w := newTown(t, road.Speed, quarter)
	w.next = at(2, 0)
	f := New(w.track(at(6, 8)).History)
	for _, c := range []struct {
		when time.Time
		want Method
	}{{at(2, 0), LastReading}, {at(2, 23), LastReading}, {at(4, 8), Model}, {at(5, 7), LastReading}, {at(6, 7), Model}} {
		issue := issueAt(t, f, c.when, time.Hour)
		first := issue.Forecasts[0]
		if repeats := math.Abs(first.Values[0]-w.reading(c.when, 0)) < 0.006; issue.Method != c.want || c.want == LastReading && !repeats || !(first.Low[0] < first.High[0]) {
			t.Errorf("%v: %s gives %v from %v to %v, want %s", c.when, issue.Method, first.Values[0], first.Low[0], first.High[0], c.want)
		}
	}
}

func TestAGapOfDaysAfterAFewHoursLeavesTheLastReading(t *testing.T) {
	w := newTown(t, road.Speed, quarter)
	w.next = at(0, 6)
	w.track(at(0, 9)).next = at(10, 7)
	if issue := issueAt(t, New(w.track(at(10, 8)).History), at(10, 8), time.Hour); issue.Method != LastReading || issue.Learnt.Ticks != 5 {
		t.Errorf("got %s from %v", issue.Method, issue.Learnt)
	}
}

func TestWithheldValuesAreNotReadings(t *testing.T) {
	forecasts := func(failed float64) string {
		w := newTown(t, road.Speed, quarter)
		w.edit = func(when time.Time, id int, value float64) float64 {
			if id == 2 && when.After(at(1, 12)) {
				return failed
			} else if id == 5 {
				return math.NaN()
			}
			return value
		}
		issue := issueAt(t, New(w.track(at(3, 7)).History), at(3, 7), time.Hour)
		if c := issue.Forecasts[0]; issue.Method != Model || !c.Has(2) || c.Has(5) || !math.IsNaN(c.Values[5]) {
			t.Errorf("%s gives %v; want a forecast for all but the segment that never had a reading", issue.Method, c)
		}
		return fmt.Sprint(issue.Forecasts)
	}
	if implausible, silent := forecasts(999), forecasts(math.NaN()); implausible != silent {
		t.Errorf("an implausible detector gives\n%s\nand a silent one\n%s", implausible, silent)
	}
}

func TestSegmentsKeepTheirPastWhenTheNetworkChanges(t *testing.T) {
	w := newTown(t, road.Speed, quarter).track(at(3, 6.75))
	f := New(w.History)
	issueAt(t, f, at(3, 6.75), time.Hour)
	check(t, recorder.ChangeNetwork(w.History, chain(6, 5, 4, 3, 2, 1)))
	w.edit = func(_ time.Time, id int, value float64) float64 {
		if id == 1 {
			return math.NaN()
		}
		return value
	}
	issue := issueAt(t, New(w.track(at(3, 7)).History), at(3, 7), time.Hour)
	if kept := issueAt(t, f, at(3, 7), time.Hour); fmt.Sprint(kept.Forecasts) != fmt.Sprint(issue.Forecasts) {
		t.Errorf("a forecaster from before the change gives %v, and a new one %v", kept.Forecasts, issue.Forecasts)
	}
	for s, got := range issue.Forecasts[0].Values {
		want := w.reading(at(3, 8), 6-s)
		if s == 0 {
			want = w.reading(at(3, 7), 6) // it is new, so it keeps its last reading
		}
		if !(math.Abs(got-want) < 0.3*want) {
			t.Errorf("segment %d: got %v, want about %v", 6-s, got, want)
		}
	}
}

func TestTicksWithLevelsOnlyAreForecastToo(t *testing.T) {
	for _, m := range []road.Measure{road.Speed, road.Density} {
		w := newTown(t, m, quarter)
		w.levelsOnly = true
		w.track(at(3, 7)).levelsOnly = false
		f := New(w.track(at(3, 8)).History)
		c := issueAt(t, f, at(3, 7), time.Hour).Forecasts[0]
		if level := c.Levels[0].Float(); !(level > 50 && level < 80) || math.IsNaN(c.Values[0]) != (m == road.Speed) {
			t.Errorf("%s: got level %v and value %v for the rush hour", m, level, c.Values[0])
		}
		// Levels give the densities of the earlier ticks, but not their speeds.
		if next := issueAt(t, f, at(3, 8), time.Hour); (next.Method == Model) != (m == road.Density) || math.IsNaN(next.Forecasts[0].Values[0]) {
			t.Errorf("%s: once there are values, %s gives %v", m, next.Method, next.Forecasts[0].Values[0])
		}
	}
}

func TestKeepTrainedTrainsAfterACommit(t *testing.T) {
	w := newTown(t, road.Speed, quarter)
	f := New(w.History)
	ctx, cancel := context.WithCancel(t.Context())
	var background sync.WaitGroup
	background.Go(func() { f.KeepTrained(ctx, func(err error) { t.Error(err) }) })
	w.track(at(3, 0))
	p, err := f.planAt(at(3, 0), w.Latest(), f.quantity(w.Latest(), false))
	check(t, err)
	for deadline := time.Now().Add(time.Minute); f.find(p) == nil && time.Now().Before(deadline); {
		time.Sleep(5 * time.Millisecond)
	}
	cancel()
	background.Wait()
	if kept := f.find(p); kept == nil || kept.model == nil {
		t.Error("no model was trained")
	}
	stopped := New(w.History)
	if _, err := stopped.modelFor(ctx, p); !errors.Is(err, context.Canceled) || stopped.find(p) != nil {
		t.Errorf("a training that is cancelled gives %v", err)
	}
}

func TestMidnightWhereTheClocksChangeThen(t *testing.T) {
	for name, want := range map[string]string{"America/Santiago": "2026-09-06T01:00:00-03:00", "America/Havana": "2026-11-01T00:00:00-04:00", "Asia/Kathmandu": "2026-01-05T00:00:00+05:45"} {
		zone, err := time.LoadLocation(name)
		check(t, err)
		start, _ := time.Parse(time.RFC3339, want)
		if got := midnight(start.Add(10*time.Hour + time.Minute).In(zone)); !got.Equal(start) {
			t.Errorf("%s: got %v, want %s", name, got, want)
		}
	}
}
