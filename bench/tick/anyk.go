package main

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// anyK asks for several k at ticks that lie early, midway and last in an epoch of
// the Bin index, and reports the worst. The history is opened anew for each
// question, so only the operating system has anything cached. Between questions, a
// tracker takes the same ticks.
func anyK(dir string) error {
	ks, asked := []int{2, 5, 20, 100, 500}, []int{1, 32, 63, 70}
	t := generate(100_000, rushHour, time.Minute, 72)
	t.settings.Blocks = 1000
	r, err := record(dir, t)
	if err != nil {
		return err
	}
	if err := r.history.Close(); err != nil {
		return err
	}
	tr, _, err := t.newTracker(road.NewGraph(t.net))
	if err != nil {
		return err
	}
	var steps, answers, wholes meter.Samples
	var names []string
	for _, tick := range asked {
		for _, k := range ks {
			var answer, whole [rounds]time.Duration
			for i := range rounds {
				m := t.moments[len(steps)]
				steps.Add(func() { _, err = tr.Step(m.at, m.readings) })
				if err != nil {
					return err
				}
				answer[i], whole[i], err = askCold(dir, t.moments[tick].at, k)
				if err != nil {
					return err
				}
			}
			answers, wholes = append(answers, slices.Min(answer[:])), append(wholes, slices.Min(whole[:]))
			names = append(names, fmt.Sprintf("k = %d at tick %d", k, tick))
		}
	}
	step, worst := steps[1:].Median(), slices.Max(answers)
	ratioRow("100,000 segments, 1,000 blocks: any k at a past tick ÷ a tick, at worst ("+names[slices.Index(answers, worst)]+")", worst, step, atMost(2))
	ratioRow("the same, in the median", answers.Median(), step, noTarget)
	ratioRow("the same, at worst, with opening the history and making its road graph", slices.Max(wholes), step, noTarget)
	return nil
}

// askCold returns the time to read a tick and divide it in k, without and with
// what a process does only once.
func askCold(dir string, at time.Time, k int) (answer, whole time.Duration, err error) {
	runtime.GC()
	start := time.Now()
	history, err := store.OpenReadOnly(dir)
	if err != nil {
		return 0, 0, err
	}
	defer history.Close()
	history.Graph()
	opened := time.Now()
	tick, err := history.At(at)
	if err != nil {
		return 0, 0, err
	}
	_, err = (&query.Division{K: k}).Apply(history, tick)
	return time.Since(opened), time.Since(start), err
}
