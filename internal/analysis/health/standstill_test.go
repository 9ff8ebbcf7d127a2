package health

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// The last three detectors of a street give one speed from some tick on, while the first
// keeps changing. There is a tick every five minutes, and a restart after each.
func TestNeighboursThatRepeatTogether(t *testing.T) {
	for name, c := range map[string]struct {
		from         int
		speed, first float64
		confirmed    []road.Segment
		want         string // the tick in which each detector is found stuck
	}{
		"dead from the start":              {0, 0, 55, nil, "[0 1 1 1]"},
		"dead from the second hour":        {12, 0, 55, nil, "[0 60 60 60]"},
		"frozen at a crawl":                {12, 9, 55, nil, "[0 156 156 156]"},
		"standing, with vehicles seen":     {0, 0, 55, []road.Segment{1, 2, 3}, "[0 144 144 144]"},
		"beside one that crawls and works": {12, 0, 5, nil, "[0 0 60 60]"},
	} {
		g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e"))
		o := Options{Measure: road.Speed, Threshold: road.Speed.Threshold(), Interval: 5 * time.Minute, StaleAfter: time.Hour}
		m, levels, stuckAt := New(g, o), slices.Repeat(road.Levels{road.Unknown}, 4), make([]int, 4)
		for tick := range 200 {
			speed := c.speed
			if tick < c.from {
				speed = 50 + float64(tick%2)
			}
			means := []float64{c.first + float64(tick%2), speed, speed, speed}
			m.Confirm(c.confirmed)
			_, events := m.Step(time.Unix(int64(tick)*300, 0), means, levels)
			for _, e := range events {
				if e.To != Stuck {
					t.Errorf("%s: tick %d: %+v", name, tick, e)
				}
				stuckAt[e.Segment] = tick
			}
			for s, value := range means {
				levels[s] = road.Unknown
				if !math.IsNaN(value) {
					levels[s] = road.LevelOf(100 * (1 - value/60))
				}
			}
			state, _ := m.AppendBinary(nil)
			m = New(g, o)
			if err := m.UnmarshalBinary(state); err != nil {
				t.Fatal(err)
			}
		}
		if got := fmt.Sprint(stuckAt); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
