package main

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/evaluate"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// fewChanges gives two trackers the same start of a rush hour. Then every detector
// still reports, but for one tracker only a random 1% of them have a new value.
// The row gives the shares of the levels that did change.
func fewChanges(string) error {
	const warmUp, timed = 10, 20
	t := generate(100_000, rushHour, time.Minute, warmUp+timed)
	g := road.NewGraph(t.net)
	inputs := [2][]tickInput{withChanges(t, warmUp, 0.01), withChanges(t, warmUp, 1)}
	var times [2][rounds]meter.Samples
	var changed [2]float64
	for r := range rounds {
		var trackers [2]*tracker.Tracker
		var last [2]road.Levels
		var err error
		for side := range trackers {
			trackers[side], _, err = t.newTracker(g)
			if err != nil {
				return err
			}
		}
		for i := range t.moments {
			for side, tr := range trackers {
				var tick tracker.Tick
				took := meter.Time(func() { tick, err = tr.Step(inputs[side][i].at, inputs[side][i].readings) })
				if err != nil {
					return err
				}
				if i >= warmUp {
					times[side][r] = append(times[side][r], took)
					changed[side] += 100 * evaluate.ShareChanged(last[side], tick.Levels) / (timed * rounds)
				}
				last[side] = tick.Levels
			}
		}
	}
	what := fmt.Sprintf("100,000 segments: a tick in which %.1f%% of the levels change ÷ one in which %.0f%% do", changed[0], changed[1])
	ratioRow(what, meter.MeanOfLeast(times[0][:]), meter.MeanOfLeast(times[1][:]), atMost(0.25))
	return nil
}

// withChanges returns the traffic with, from one tick on, only a share of the
// readings differing from the tick before, and the rest repeating it.
func withChanges(t traffic, from int, share float64) []tickInput {
	rng, held := rand.New(rand.NewPCG(1, 1)), make([]float64, t.net.NumSegments())
	moments := make([]tickInput, len(t.moments))
	for i, m := range t.moments {
		moments[i] = tickInput{m.at, make([]road.Reading, len(m.readings))}
		for j, r := range m.readings {
			switch {
			case i < from:
			case rng.Float64() >= share:
				r.Value = held[r.Segment]
			case road.LevelOf(r.Value) == road.LevelOf(held[r.Segment]):
				r.Value += 0.1
			}
			moments[i].readings[j], held[r.Segment] = r, r.Value
		}
	}
	return moments
}
