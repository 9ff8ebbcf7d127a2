package health

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

var silence = math.NaN()

// runDetector runs the middle detector of a three-segment street for some hours, a
// reading a minute and a restart after each, and returns its events.
func runDetector(t *testing.T, o Options, hours int, own, neighbours func(minute int) float64) (events []string) {
	t.Helper()
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d"))
	o.Threshold, o.Interval, o.StaleAfter = o.Measure.Threshold(), time.Minute, 3*time.Minute
	m, levels := New(g, o), slices.Repeat(road.Levels{road.Unknown}, 3)
	for minute := range hours * 60 {
		means := []float64{neighbours(minute), own(minute), neighbours(minute)}
		faults, changes := m.Step(time.Unix(int64(minute)*60, 0), means, levels)
		for _, e := range changes {
			if e.Segment == 1 {
				events = append(events, fmt.Sprint(minute, " ", e.To))
			}
		}
		failed := slices.ContainsFunc(faults, func(f Fault) bool { return f.Segment == 1 })
		if withheld := math.IsNaN(means[1]); withheld != (failed || math.IsNaN(own(minute))) {
			t.Fatalf("minute %d: failed is %v, but withheld is %v", minute, failed, withheld)
		}
		for s, value := range means {
			levels[s] = road.LevelOf(value)
		}
		state, _ := m.AppendBinary(nil)
		m = New(g, o)
		if m.UnmarshalBinary(state) != nil {
			t.Fatal("the monitor refused its own state")
		}
	}
	return events
}

// Only one detector of a large network changes, beside one that does not.
func TestStuckDetectorIsFoundWhenFewOthersChange(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c" + strings.Repeat(" x>y", 30)))
	m := New(g, Options{Measure: road.Density, Threshold: 4000, Interval: time.Minute})
	var faults []Fault
	for minute := range 70 {
		means := slices.Repeat([]float64{17}, g.Len())
		means[0] = float64(minute % 3)
		faults, _ = m.Step(time.Unix(int64(minute)*60, 0), means, slices.Repeat(road.Levels{1700}, g.Len()))
	}
	if len(faults) != 1 || faults[0].Segment != 1 || faults[0].Status != Stuck {
		t.Errorf("faults %v, want segment 1 stuck", faults)
	}
}

func TestDetectorScenarios(t *testing.T) {
	near := func(level float64) func(int) float64 {
		return func(minute int) float64 { return level + float64(minute%3) }
	}
	during := func(from, to int, value float64) func(int) float64 {
		return func(minute int) float64 {
			if minute >= from && minute < to {
				return value
			}
			return near(10)(minute)
		}
	}
	always := func(value float64) func(int) float64 { return during(0, math.MaxInt, value) }
	density := Options{Measure: road.Density}
	for name, c := range map[string]struct {
		options         Options
		hours           int
		own, neighbours func(int) float64
		want            []string
	}{
		"never reports":         {density, 1, always(silence), near(10), nil},
		"a short silence":       {density, 1, during(10, 13, silence), near(10), nil},
		"a long silence":        {density, 1, during(10, 30, silence), near(10), []string{"13 no-data", "30 ok"}},
		"stuck":                 {density, 3, during(10, 100, 17), near(10), []string{"70 stuck", "100 ok"}},
		"stuck, with no others": {density, 3, always(17), always(silence), nil},
		"all steady":            {density, 3, always(17), always(17), nil},
		"an empty night":        {density, 12, always(0), near(2), nil},
		"an empty day":          {density, 20, always(0), near(10), []string{"960 stuck"}},
		"free flow all day":     {Options{Measure: road.Index}, 20, always(0), near(10), nil},
		"a standstill":          {density, 6, always(140), near(120), nil},
		"a queue with no tail":  {density, 6, always(140), near(10), []string{"120 stuck"}},
		"implausible":           {density, 1, during(10, 12, 32767), near(10), []string{"10 implausible", "14 ok"}},
		"trusted":               {Options{Measure: road.Density, Trust: true}, 3, always(32767), near(10), nil},
	} {
		if got := runDetector(t, c.options, c.hours, c.own, c.neighbours); !slices.Equal(got, c.want) {
			t.Errorf("%s: events %q, want %q", name, got, c.want)
		}
	}
}
