package overview

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/road"
)

const (
	segments  = 6
	leftOut   = 1
	unheard   = 2
	threshold = 4000
)

// randomTicks has held-over levels, faults, ticks without values, and a segment that comes and goes.
func randomTicks(rng *rand.Rand) (ticks []Tick) {
	start := time.Date(2026, 12, 30, 0, 0, 0, 0, time.FixedZone("", -7*3600))
	for i := range 300 {
		tick := Tick{Time: start.Add(time.Duration(i) * 20 * time.Minute)}
		for s := range segments {
			level, value, fault, weight := road.Level(1000*rng.IntN(8)), 1.0, health.Unheard, float64(100*(s+1))
			switch n := rng.IntN(8); {
			case s == 0 && i/50%2 == 1:
				level, value, weight = road.Unknown, math.NaN(), math.NaN()
			case s == unheard:
				level, value = road.Unknown, math.NaN()
			case n == 0:
				value = math.NaN()
			case n == 1:
				fault = health.Stuck
			case n == 2:
				level, value, fault = road.Unknown, math.NaN(), health.Silent
			}
			count := float64(rng.IntN(3))
			if s == unheard || math.IsNaN(weight) {
				count = math.NaN()
			}
			tick.Counts = append(tick.Counts, count)
			tick.Levels, tick.Values = append(tick.Levels, level), append(tick.Values, value)
			tick.Faults, tick.Weights = append(tick.Faults, fault), append(tick.Weights, weight)
		}
		if i < 20 {
			tick.Values, tick.Counts = nil, nil
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func TestTallyAgreesWithNaiveSums(t *testing.T) {
	ticks, tally := randomTicks(rand.New(rand.NewPCG(1, 2))), New(segments, threshold, []road.Segment{leftOut})
	for _, tick := range ticks {
		tally.Add(tick)
	}
	compare := func(what string, got Sum, weighted bool, counts func(Tick, int) bool) {
		var readings, weight, congested, level float64
		for _, tick := range ticks {
			for s, l := range tick.Levels {
				if tick.Values != nil && math.IsNaN(tick.Values[s]) {
					l = map[bool]road.Level{true: 0, false: road.Unknown}[tick.Counts[s] == 0]
				}
				if !counts(tick, s) || !l.Known() || tick.Faults[s] == health.Stuck {
					continue
				}
				w := map[bool]float64{true: tick.Weights[s], false: 1}[weighted]
				readings, weight, level = readings+1, weight+w, level+w*l.Float()
				if l >= threshold {
					congested += w
				}
			}
		}
		if got.Readings != int(readings) || readings > 0 && (got.Congested() != congested/weight || got.Level() != level/weight) || readings == 0 && !math.IsNaN(got.Congested()) {
			t.Errorf("%s: got %+v, want %v readings, with %v congested and a level of %v", what, got, readings, congested/weight, level/weight)
		}
	}
	compare("total", tally.Total, true, func(_ Tick, s int) bool { return s != leftOut })
	for day, hours := range tally.Hours {
		for hour, sum := range hours {
			compare("hour", sum, true, func(k Tick, s int) bool { return s != leftOut && int(k.Time.Weekday()) == day && k.Time.Hour() == hour })
		}
	}
	count := func(test func(Tick, int) bool) (n int) {
		for _, tick := range ticks {
			for s := range segments {
				if test(tick, s) {
					n++
				}
			}
		}
		return n
	}
	for i, got := range tally.Segments {
		compare("segment", got.Sum, false, func(_ Tick, s int) bool { return s == i })
		withheld := count(func(k Tick, s int) bool { return s == i && k.Faults[s] == health.Stuck && k.Values != nil })
		if got.Withheld != withheld || got.Heard() != (i != unheard) {
			t.Errorf("segment %d: got %+v, want %d withheld", i, got, withheld)
		}
	}
	for _, day := range tally.Days {
		compare("day", day.Sum, true, func(k Tick, s int) bool { return s != leftOut && k.Time.Day() == day.Date.Day() })
		want := count(func(k Tick, s int) bool {
			return s != unheard && k.Time.Day() == day.Date.Day() && !math.IsNaN(k.Weights[s])
		})
		if got := tally.Possible(day); got != want {
			t.Errorf("%v: %d possible readings, want %d", day.Date, got, want)
		}
	}
	if len(tally.Days) != 5 || tally.LevelsOnly != 20 {
		t.Errorf("%d days and %d ticks without values, want 5 and 20", len(tally.Days), tally.LevelsOnly)
	}
}
