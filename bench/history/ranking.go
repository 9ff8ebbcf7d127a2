//go:build linux

package main

import (
	"math"
	"time"
)

// ranking times a month's bottlenecks on 2,000 segments, beside the release's jams of that month.
func ranking() error {
	const segments, ticks = 2000, 31 * ticksInDay
	best := [2]float64{math.Inf(1), math.Inf(1)}
	for i, side := range [2]struct{ program, history, question string }{{*tailback, "history", "bottlenecks"}, {*release, "release", "jams"}} {
		data, err := generatedHistory(side.program, side.history, segments, ticks)
		if err != nil {
			return err
		}
		for range rounds {
			began := time.Now()
			if _, err := run(side.program, "query", side.question, "--data", data, "--from", start.Format(time.DateOnly)); err != nil {
				return err
			}
			best[i] = min(best[i], 1000*time.Since(began).Seconds())
		}
	}
	row("a month's bottlenecks ÷ the release's jams", best[0], best[1], "ms", 1)
	return nil
}
