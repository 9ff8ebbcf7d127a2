package query

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// highway is a history of segments in a row, in Melbourne. Its first tick is at the start of
// Friday 3 April 2026, and the clocks go back on the Sunday.
type highway struct {
	*store.History
	t    *testing.T
	next time.Time
}

func chain(t *testing.T, links ...road.Link) *road.Network {
	b := road.NewBuilder()
	for i, link := range links {
		link.From, link.To = b.Node(strconv.Itoa(i)), b.Node(strconv.Itoa(i+1))
		_, err := b.Add(link)
		check(t, err)
	}
	return b.Build(road.Unplaced)
}

func newHighway(t *testing.T, m road.Measure, interval time.Duration, links ...road.Link) *highway {
	settings := tracker.Defaults(m)
	settings.K, settings.Interval, settings.Timezone = 1, interval, "Australia/Melbourne"
	h, err := store.Create(t.TempDir(), chain(t, links...), settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	return &highway{h, t, time.Date(2026, 4, 3, 0, 0, 0, 0, h.Zone())}
}

type measured = map[road.Measure]float64

// record adds ticks, with what read gives for each segment. NaN is no reading.
func (h *highway) record(ticks int, read func(at time.Time, s road.Segment) measured) {
	r, err := recorder.Start(h.History)
	check(h.t, err)
	for range ticks {
		readings := values.Readings{}
		for s := range road.Segment(h.Network().NumSegments()) {
			for m, value := range read(h.next, s) {
				if !math.IsNaN(value) {
					readings[m] = append(readings[m], road.Reading{Segment: s, Value: value})
				}
			}
		}
		check(h.t, r.Add(h.next, recorder.Input{Readings: readings}))
		h.next = h.next.Add(h.Settings().Interval)
	}
	check(h.t, cmp.Or(r.Flush(recorder.Hooks{}), r.Close()))
}

func (h *highway) performance(parameters string) PerformanceAnswer {
	h.t.Helper()
	return decode[struct {
		PerformanceAnswer
		Threshold any // a road.Level cannot be decoded
	}](h.t, ask(h.t, h.History, Performance, "", parameters)).PerformanceAnswer
}

// agree fails unless a figure is within the rounding of an answer, or null for NaN.
func agree(t *testing.T, what string, got *float64, want float64) {
	t.Helper()
	if got := *cmp.Or(got, new(math.NaN())); math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 0.00051 {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func agreeAll(t *testing.T, what string, got any, want map[string]float64) {
	t.Helper()
	fields := got.(map[string]any)
	for name, figure := range want {
		value, known := fields[name].(float64)
		if _, present := fields[name]; !present {
			t.Errorf("%s has no %s", what, name)
		} else if !known {
			value = math.NaN()
		}
		agree(t, what+": "+name, &value, figure)
	}
}

// randomDays records four days of noisy traffic with gaps. After the second, a segment is
// removed, one is added, one changes, and all are numbered afresh.
func randomDays(t *testing.T) (h *highway, all observations, lengths map[string]float64) {
	a, b := road.Link{ID: "a", Name: "High St", Length: 500, FreeSpeed: 60}, road.Link{ID: "b", Name: "High St", Length: 1200, FreeSpeed: 80}
	gone, probe := road.Link{ID: "gone", Name: "Low Rd", Length: 300, FreeSpeed: 50}, road.Link{ID: "probe", Name: "Low Rd", Length: 700, FreeSpeed: 100}
	unmeasured, added := road.Link{ID: "unmeasured", Name: "High St", Length: 900, FreeSpeed: 60}, road.Link{ID: "added", Length: 400, FreeSpeed: 70}
	h = newHighway(t, road.Speed, 5*time.Minute, a, b, gone, probe, unmeasured)
	rng, lengths := rand.New(rand.NewPCG(1, 2)), map[string]float64{}
	read := func(at time.Time, s road.Segment) measured {
		net := h.Network()
		o := observed{id: net.SegmentIDs[s], road: net.Names[s], time: at, km: net.Lengths[s] / 1000, free: net.FreeSpeeds[s]}
		o.speed, o.vehicles = o.free*(1.1-rng.Float64()*float64(5+(at.Hour()*len(o.id)+int(s))%6)/10), float64(10+rng.IntN(50+at.Hour()))
		switch chance := rng.IntN(100); {
		case o.id == "unmeasured":
			return nil
		case o.id == "probe" && chance < 40:
			o.speed, o.vehicles = math.NaN(), math.NaN()
		case o.id == "probe" || chance == 0 || o.id == "b" && at.Day() == 3 && at.Hour() < 2:
			o.vehicles = math.NaN()
		case chance == 1:
			o.speed = math.NaN()
		case chance == 2:
			o.speed, o.vehicles = math.NaN(), 0
		}
		all, lengths[o.id] = append(all, o), o.km
		return measured{road.Speed: o.speed, road.Volume: o.vehicles}
	}
	h.record(2*288, read)
	b.Length, b.FreeSpeed = 1500, 70
	check(t, recorder.ChangeNetwork(h.History, chain(t, probe, added, b, unmeasured, a)))
	h.record(2*288+12, read)
	return h, all, lengths
}

func TestPerformanceAgreesWithItsNaiveTwin(t *testing.T) {
	h, everything, lengths := randomDays(t)
	for parameters, c := range map[string]struct {
		reference float64
		includes  func(observed) bool
	}{
		"": {0, func(observed) bool { return true }},
		"delay-below=30mph&days=fri,sun,mon&hours=2-3,9-17:30": {30 * 1.609344, func(o observed) bool {
			minute := 60*o.time.Hour() + o.time.Minute()
			return o.time.Weekday() != time.Saturday && (minute/60 == 2 || minute >= 540 && minute < 1050)
		}},
	} {
		all := everything.where(c.includes)
		found := decode[map[string]any](t, ask(t, h.History, Performance, "", parameters))
		agreeAll(t, "total", found["total"], naiveFigures(all, lengths, c.reference))
		each := func(list any, key string, want int, groups map[string]observations, twin func(observations, map[string]float64, float64) map[string]float64) {
			if len(list.([]any)) != want {
				t.Errorf("%s: %d entries by %s, want %d", parameters, len(list.([]any)), key, want)
			}
			for _, entry := range list.([]any) {
				name := fmt.Sprint(entry.(map[string]any)[key])
				agreeAll(t, parameters+" "+name, entry, twin(groups[name], lengths, c.reference))
			}
		}
		hourOf, days := func(o observed) string { return strconv.Itoa(o.time.Hour()) }, all.by(dateOf)
		each(found["segments"], "id", 6, all.by(idOf), naiveFigures)
		each(found["roads"], "road", 2, all.by(func(o observed) string { return o.road }), naiveFigures)
		each(found["by_day"], "date", len(days), days, naiveFlow)
		each(found["by_hour"], "hour", len(all.by(hourOf)), all.by(hourOf), naiveFlow)
		for _, day := range found["by_day"].([]any) {
			hours := days[day.(map[string]any)["date"].(string)].by(hourOf)
			each(day.(map[string]any)["hours"], "hour", len(hours), hours, naiveFlow)
		}
		checkCounts(t, h.performance(parameters+"&by=segment-day"), all)
	}
}

func checkCounts(t *testing.T, found PerformanceAnswer, all observations) {
	ticks := map[string]int{}
	for date, day := range all.by(idOf)["a"].by(dateOf) {
		ticks[date] = len(day)
	}
	compare := func(what string, got *CountFigures, all observations) {
		var days, weekdays numbers
		for _, own := range all.by(idOf) {
			days.add(naiveDays(own, ticks).mean())
			weekdays.add(naiveDays(own.where(func(o observed) bool { return !onWeekend(o) }), ticks).mean())
		}
		agree(t, what+": average day", got.AverageDay, days.sum())
		agree(t, what+": average weekday", got.AverageWeekday, weekdays.sum())
		for hours, peak := range map[[2]int]*PeakHour{{0, 24}: got.Peak, {0, 12}: got.Morning, {12, 24}: got.Afternoon} {
			start, vehicles, factor := naivePeak(all, hours[0], hours[1])
			if peak.Start != start {
				t.Errorf("%s: the peak of %v starts at %s, want %s", what, hours, peak.Start, start)
			}
			agree(t, what+": peak", &peak.Vehicles, vehicles)
			agree(t, what+": factor", peak.Factor, factor)
		}
	}
	compare("total", found.Total.Counts, all)
	for _, s := range found.Segments {
		if slices.Contains([]string{"probe", "unmeasured"}, s.ID) != (s.Counts == nil) {
			t.Fatalf("%s has the counts %v", s.ID, s.Counts)
		} else if s.Counts == nil {
			continue
		}
		own := all.by(idOf)[s.ID]
		compare(s.ID, s.Counts, own)
		for i, day := range found.ByDay {
			agree(t, s.ID+" on "+day.Date, s.Daily[i], naiveDays(own.by(dateOf)[day.Date], ticks).sum())
		}
	}
}
