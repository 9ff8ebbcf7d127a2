package road_test

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/tailback/tailback/road"
)

func TestLevelOf(t *testing.T) {
	for x, want := range map[float64]road.Level{
		0: 0, 0.004: 0, 0.006: 1, 0.29: 29, 31.5: 3150, -3: 0,
		1e7: road.MaxLevel, 1e300: road.MaxLevel, math.Inf(1): road.MaxLevel, math.NaN(): road.Unknown,
	} {
		if got := road.LevelOf(x); got != want {
			t.Errorf("LevelOf(%v) = %d, want %d", x, got, want)
		}
	}
	if u := road.Unknown; u.Known() || !math.IsNaN(u.Float()) || u.String() != "" {
		t.Errorf("Unknown: known %t, float %v, text %q", u.Known(), u.Float(), u)
	}
}

func TestLevelPrintsAsItsFloat(t *testing.T) {
	for _, from := range []road.Level{0, road.MaxLevel - 2000} {
		for l := from; l <= from+2000; l++ {
			if want := strconv.FormatFloat(l.Float(), 'f', -1, 64); l.String() != want || road.LevelOf(l.Float()) != l {
				t.Fatalf("level %d prints as %q, want %q, and comes back as %d", l, l, want, road.LevelOf(l.Float()))
			}
		}
	}
}

func TestLevelJSON(t *testing.T) {
	levels := road.Levels{0, 5, 3150, road.Unknown}
	text, err := json.Marshal(levels)
	if err != nil || string(text) != "[0,0.05,31.5,null]" {
		t.Fatalf("got %s, %v", text, err)
	}
	var back road.Levels
	if err := json.Unmarshal(text, &back); err != nil || !slices.Equal(back, levels) {
		t.Errorf("got %v, %v", back, err)
	}
	if json.Unmarshal([]byte(`["high"]`), &back) == nil {
		t.Error("read a word as a level")
	}
}

func tally(levels ...road.Level) (t road.Tally) {
	for _, l := range levels {
		t.Add(l)
	}
	return t
}

func TestTally(t *testing.T) {
	for _, c := range []struct {
		levels road.Levels
		mean   road.Level
	}{
		{nil, road.Unknown},
		{road.Levels{road.Unknown}, road.Unknown},
		{road.Levels{0}, 0},
		{road.Levels{100, road.Unknown, 300}, 200},
		{road.Levels{1, 2}, 2},
		{road.Levels{1, 1, 2}, 1},
		{road.Levels{road.MaxLevel, road.MaxLevel, road.MaxLevel}, road.MaxLevel},
	} {
		whole := tally(c.levels...)
		if whole.Mean() != c.mean || int(whole.Size) != len(c.levels) {
			t.Errorf("%d: %+v has mean %d, want %d", c.levels, whole, whole.Mean(), c.mean)
		}
		for cut := range c.levels {
			if a, b := tally(c.levels[:cut]...), tally(c.levels[cut:]...); a.Plus(b) != whole || whole.Minus(a) != b {
				t.Errorf("%+v and %+v do not make %+v", a, b, whole)
			}
		}
	}
}
