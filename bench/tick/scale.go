package main

import (
	"fmt"
	"iter"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// scale tracks each city in a process of its own, which holds neither the generator
// nor more than one tick's readings. The first tick counts towards memory, but not
// towards time.
func scale(scratch string) error {
	const ticks = 24
	var children [2]*child
	var days [2]func() (time.Time, []road.Reading, bool)
	for side, segments := range []int{100_000, 1_000_000} {
		city, dir := fixtures.NewCity(segments, 1), filepath.Join(scratch, strconv.Itoa(segments))
		history, err := store.Create(dir, city.Network, tracker.Defaults(road.Density))
		if err != nil {
			return err
		}
		if err := history.Close(); err != nil {
			return err
		}
		children[side], err = startChild(dir)
		if err != nil {
			return err
		}
		defer children[side].stop()
		next, stop := iter.Pull2(city.Day(rushHour, time.Minute))
		defer stop()
		days[side] = next
	}
	runtime.GC() // now, rather than while a child is timed
	var times [2]tickTimes
	var peak [2]float64
	for i := range ticks + 1 {
		for side, c := range children {
			at, readings, _ := days[side]()
			r, err := c.track(tickInput{at, readings})
			if err != nil {
				return err
			}
			peak[side] = r.PeakMB
			if i > 0 {
				times[side].add(r.Durations)
			}
		}
	}
	const what = "1,000,000 ÷ 100,000 segments: "
	ratioRow(what+"a tick", times[1].tracked.Median(), times[0].tracked.Median(), atMost(13))
	ratioRow(what+"a tick and its commit", times[1].stored.Median(), times[0].stored.Median(), atMost(13))
	row(what+"peak memory", fmt.Sprintf("%.0f MB ÷ %.0f MB", peak[1], peak[0]), peak[1]/peak[0], atMost(11))
	row("1,000,000 segments: peak memory in GB", fmt.Sprintf("%.0f MB", peak[1]), peak[1]/1024, atMost(2))
	return nil
}
