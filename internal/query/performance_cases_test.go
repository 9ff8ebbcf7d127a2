package query

import (
	"bytes"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/road"
)

func wantNotes(t *testing.T, note string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(note, part) {
			t.Errorf("the note lacks %q: %s", part, note)
		}
	}
}

func (p *PerformanceAnswer) segment(id string) SegmentPerformance {
	return p.Segments[slices.IndexFunc(p.Segments, func(s SegmentPerformance) bool { return s.ID == id })]
}

func TestFreeSpeedIsTheSameForEveryPeriod(t *testing.T) {
	for m, source := range map[road.Measure]string{road.Speed: "tracker", road.Occupancy: "last-week"} {
		kept, gone := road.Link{ID: "kept", Length: 1000}, road.Link{ID: "gone", Length: 1000}
		h := newHighway(t, m, time.Hour, kept, gone)
		read := func(at time.Time, _ road.Segment) measured {
			speed := map[bool]float64{true: 100, false: 50}[at.Hour()%2 == 0]
			return measured{road.Speed: speed, road.Occupancy: 1000 / speed}
		}
		h.record(24, read)
		check(t, recorder.ChangeNetwork(h.History, chain(t, kept)))
		h.record(24, read)
		found := h.performance("through=2026-04-03&hours=7-8")
		for id, source := range map[string]string{"kept": source, "gone": "last-week"} {
			s := found.segment(id)
			agree(t, id+": free speed", s.FreeSpeed, 100)
			agree(t, id+": tti", s.TTI, 2)
			agree(t, id+": delay", s.DelaySeconds, 36)
			agree(t, id+": vehicle-hours", s.Delay, math.NaN())
			if s.FreeSource != source {
				t.Errorf("%s: the free speed of %s is from %q, want %q", m, id, s.FreeSource, source)
			}
		}
		wantNotes(t, found.Note, "delay is given per vehicle", "95th percentile", "chosen days and hours only", "of whole ticks")
	}
}

func TestTravelTimesNeedNoLength(t *testing.T) {
	h := newHighway(t, road.TravelTime, time.Hour, road.Link{ID: "a", FreeSpeed: 50})
	read := func(at time.Time, _ road.Segment) measured {
		return measured{road.TravelTime: float64(60 + 120*(at.Hour()%2)), road.Volume: 30}
	}
	h.record(24, read)
	expect := func() {
		total := h.performance("through=2026-04-03").Total
		agree(t, "tti", total.TTI, 2)
		agree(t, "vehicle-hours", total.VehicleHours, 24)
		agree(t, "delay", total.Delay, 12)
		agree(t, "vehicle-km", total.VehicleKm, math.NaN())
		agree(t, "speed", total.Speed, math.NaN())
		agree(t, "delay below a speed", h.performance("through=2026-04-03&delay-below=40kmh").Total.Delay, math.NaN())
		agree(t, "the factor of hourly counts", total.Counts.Peak.Factor, math.NaN())
	}
	expect()
	// The free speed is now in km/h, and must still suit the first day.
	check(t, recorder.ChangeNetwork(h.History, chain(t, road.Link{ID: "a", Length: 2000, FreeSpeed: 120})))
	h.record(24, read)
	expect()
	agree(t, "delay of both days", h.performance("").Total.Delay, 24)
}

func TestOnlyReadingsCount(t *testing.T) {
	h := newHighway(t, road.Speed, time.Hour, road.Link{ID: "a", Length: 1000, FreeSpeed: 100})
	ticks := []measured{
		{road.Speed: 50, road.Volume: 10},
		{}, // its level is held over
		{road.Speed: 50, road.Volume: 1e6},
		{road.Speed: 0, road.Volume: 0, road.Occupancy: 90},
		{road.Volume: 0},
		{road.Speed: 900, road.Volume: 10},
		{road.Speed: 25, road.Volume: 10}, // the detector has not yet recovered
	}
	h.record(len(ticks), func(at time.Time, _ road.Segment) measured { return ticks[at.Hour()] })
	h.next = h.next.Add(2 * time.Hour)
	h.record(1, func(time.Time, road.Segment) measured { return nil })
	found := h.performance("")
	agree(t, "delay", found.Total.Delay, 0.1)
	agree(t, "tti", found.Total.TTI, 2)
	agree(t, "missing", found.Total.Missing, 0.75)
	wantNotes(t, found.Note, "75.0% of the readings are missing", "lacks 2 of the period's 10 ticks", "faulty: 3 readings", "no travel time: 1 reading")
}

func TestLevelsAloneGiveNoPerformance(t *testing.T) {
	h := &highway{History: mornings(t, "2026-03-31 ##...?"), t: t}
	found := h.performance("")
	if found.LevelsOnly != 8 || found.Unmeasured != 1 || found.Total.TTI != nil || *found.Total.Missing != 1 {
		t.Errorf("%+v", found.PerformancePeriod)
	}
	wantNotes(t, found.Note, "8 ticks of the period stored only levels", "need readings of speed, travel time or volume")
}

func TestFewReadingsDoNotLeadTheRanking(t *testing.T) {
	h := newHighway(t, road.Speed, time.Hour, road.Link{ID: "none"}, road.Link{ID: "few", Length: 900, FreeSpeed: 90},
		road.Link{ID: "fast", Length: 900, FreeSpeed: 90}, road.Link{ID: "slow", Length: 900, FreeSpeed: 90})
	h.record(10, func(at time.Time, s road.Segment) measured {
		if s == 0 || s == 1 && at.Hour() > 1 {
			return nil
		}
		return measured{road.Speed: []float64{0, 5, 70, 40}[s] + float64(at.Hour())}
	})
	found, order := h.performance(""), ""
	for _, s := range found.Segments {
		order += s.ID + " "
	}
	if order != "slow fast few none " || found.RankedBy != "delay_s_per_vehicle" {
		t.Errorf("ranked by %s: %s", found.RankedBy, order)
	}
	wantNotes(t, found.Note, "Ranked last, with readings in under 25% of the ticks: 1 segment")
}

func TestComparisonTellsChangeFromChanceAndFromGaps(t *testing.T) {
	var links []road.Link
	for _, id := range []string{"slower", "same", "gappy", "late"} {
		links = append(links, road.Link{ID: id, Name: id, Length: 1000, FreeSpeed: 100})
	}
	h := newHighway(t, road.Speed, time.Hour, links...)
	h.next = h.next.AddDate(0, 0, 3)
	h.record(10*24+5, func(at time.Time, s road.Segment) measured { // the last day is cut short
		day, speed := at.Day()-6, 50.0
		if s == 0 && day >= 5 {
			speed = 25
		} else if s == 2 && day == 7 && at.Hour() > 2 || s == 3 && day < 5 {
			return nil
		}
		return measured{road.Speed: speed + float64(at.Hour()%2)/1e9, road.Volume: float64(100 + []int{0, 10, 20, 30, 40, 45, 35, 25, 15, 5, 0}[day])}
	})
	found := h.performance("from=2026-04-11&versus-through=2026-04-10")
	// By hand: the days have 100 to 140 vehicles an hour, and then 145 to 105. The gap is filled with 125.
	vehicles := changeOf(found.Changes, "vehicles")
	agree(t, "this", &vehicles.This.Mean, 3*24*125)
	agree(t, "versus", &vehicles.Versus.Mean, 3*24*120)
	agree(t, "spread", vehicles.Versus.Spread, 3*24*math.Sqrt(250))
	if want := 2.306 * 3 * 24 * math.Sqrt(250.0/5+250.0/5); vehicles.Segments != 3 || vehicles.This.Days != 5 || math.Abs(*vehicles.Margin/want-1) > 0.001 {
		t.Errorf("%+v with the margin %v, want %v", vehicles, *vehicles.Margin, want)
	}
	agree(t, "tti", &changeOf(found.Changes, "tti").Difference, 2.0/3)
	agree(t, "delay", &changeOf(found.Changes, "delay_vehicle_hours").This.Mean, 24*125*0.05)
	agree(t, "delay per vehicle", &changeOf(found.Changes, "delay_s_per_vehicle").Difference, 72)
	const within = "within the day-to-day spread"
	for what, c := range map[string]struct {
		change *Change
		want   string
	}{
		"vehicles": {vehicles, within},
		"network":  {changeOf(found.Changes, "delay_vehicle_hours"), "higher"},
		"road":     {changeOf(found.Roads[0].Changes, "vehicle_hours"), "higher"},
		"same":     {changeOf(found.segment("same").Changes, "tti"), within},
		"gappy":    {changeOf(found.segment("gappy").Changes, "vehicle_km"), within},
		"reversed": {changeOf(h.performance("through=2026-04-10&versus-from=2026-04-11").Changes, "tti"), "lower"},
		"short":    {changeOf(h.performance("from=2026-04-14&versus-through=2026-04-10").Changes, "tti"), "too few days to tell"},
	} {
		if c.change.Verdict != c.want {
			t.Errorf("%s: %+v, want %s", what, c.change, c.want)
		}
	}
	if changes := found.segment("late").Changes; changes != nil {
		t.Errorf("a segment with readings in one period has the changes %v", changes)
	}
	wantNotes(t, found.Note, "different shares of weekend days", "4 measured segments and the other 3")
	wantNotes(t, h.performance("through=2026-04-10&versus-from=2026-04-11").Note, "In the period to compare with, 4.2%")
	wantNotes(t, h.performance("versus-through=2026-04-10").Note, "overlap")
	if v := h.performance("from=2026-04-08&days=mon-fri&hours=7-9&versus-days=sat,sun").Versus; v.Ticks != 4 || v.From.Day() != 8 {
		t.Errorf("the weekend: %+v", v)
	}
}

func TestPerformanceIsTheSameOnAnyNumberOfCores(t *testing.T) {
	links, rng, vehicles := make([]road.Link, 600), rand.New(rand.NewPCG(1, 2)), 0.0 // three batches
	for i := range links {
		links[i] = road.Link{ID: strconv.Itoa(i), Length: 100 + 900*rng.Float64()}
	}
	h := newHighway(t, road.Speed, time.Hour, links...)
	h.record(8, func(_ time.Time, s road.Segment) measured {
		vehicles += float64(s)
		return measured{road.Speed: 10 + 90*rng.Float64(), road.Volume: float64(s)}
	})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, found := ask(t, h.History, Performance, "", ""), h.performance("")
	agree(t, "vehicles", found.Total.Vehicles, vehicles)
	agree(t, "vehicles of the day", found.ByDay[0].Vehicles, vehicles)
	runtime.GOMAXPROCS(2)
	if !bytes.Equal(one, ask(t, h.History, Performance, "", "")) {
		t.Error("the answers differ")
	}
}

func TestAnEmptyRoadIsNoGapInAComparison(t *testing.T) {
	h := newHighway(t, road.Speed, time.Hour, road.Link{ID: "a", Length: 1000, FreeSpeed: 100})
	h.record(48, func(at time.Time, _ road.Segment) measured {
		if at.Hour() < 4 {
			return measured{road.Volume: 0}
		}
		return measured{road.Speed: float64(40 + 20*(at.Hour()%2)), road.Volume: 120}
	})
	hours := changeOf(h.performance("from=2026-04-04&versus-through=2026-04-03").Changes, "vehicle_hours")
	if hours == nil {
		t.Fatal("vehicle-hours are not compared")
	}
	agree(t, "vehicle-hours of a day", &hours.This.Mean, 10*3+10*2)
}
