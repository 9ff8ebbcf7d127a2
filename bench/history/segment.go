//go:build linux

package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"net/url"
	"os"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ids are spread over the network. Each side gets the median over them of its best time for each.
var ids = []string{"s17", "s1500", "s3333", "s5000", "s6789", "s8200", "s9900"}

const (
	citySegments = 10_000
	rounds       = 5
)

// segment times one segment's whole past as CSV.
func segment() error {
	const ticks = 3 * ticksInDay
	old, err := generatedHistory(*release, "release", citySegments, ticks)
	if err != nil {
		return err
	}
	data, err := generatedHistory(*tailback, "history", citySegments, ticks)
	if err != nil {
		return err
	}
	sorted, err := provide("sorted.parquet", func(path string) error { return writeSorted(data, path) })
	if err != nil {
		return err
	}
	var duckDB string
	if err := runPeer([]string{"program"}, &duckDB); err != nil {
		return err
	}
	times, err := compare(ticks,
		func(id string) ([]byte, error) {
			return run(*tailback, "query", "segment", id, "--data", data, "--format", "csv", "--with", "density")
		},
		func(id string) ([]byte, error) {
			return run(*release, "query", "segment", id, "--data", old, "--format", "csv")
		},
		func(id string) ([]byte, error) {
			return run(duckDB, "-csv", "-c", fmt.Sprintf("SELECT * FROM '%s' WHERE segment = '%s'", sorted, id))
		})
	if err != nil {
		return err
	}
	row("one segment, as a process ÷ the release", times[0], times[1], "ms", 0.2)
	row("one segment, as a process ÷ DuckDB's command line", times[0], times[2], "ms", 1)
	return warmSegment(data, sorted, ticks)
}

// liveTicks are a few more than three days, and leave the most that can be in no chunk.
const liveTicks = 9*(1<<20/citySegments) - 1

// recordLive makes a history as a server does, without the short chunk that ends a replay.
func recordLive(data string) error {
	city, settings := fixtures.NewCity(citySegments, 1), tracker.Defaults(road.Density)
	settings.Interval = interval
	h, err := store.Create(data, city.Network, settings)
	if err != nil {
		return err
	}
	defer h.Close()
	r, err := recorder.Start(h)
	if err != nil {
		return err
	}
	ticks := 0
	for at, readings := range city.Day(start, interval) {
		err = cmp.Or(r.Add(at, recorder.Input{Readings: values.Readings{road.Density: slices.Clone(readings)}}), r.Flush(recorder.Hooks{}))
		ticks++
		if err != nil || ticks == liveTicks {
			break
		}
	}
	return cmp.Or(err, r.Close())
}

func writeSorted(data, path string) error {
	export, err := run(*tailback, "export", "--data", data, "--with", "density", "--format", "parquet")
	if err == nil {
		err = os.WriteFile(path, export, 0o644)
	}
	if err != nil {
		return err
	}
	return runPeer([]string{"sort", path})
}

// warmSegment compares running processes that have their files open.
func warmSegment(data, sorted string, ticks int) error {
	live, err := provide("live", recordLive)
	if err != nil {
		return err
	}
	// The sides take turns, so that a busy moment does not fall on one alone.
	replayed, served, theirs := math.Inf(1), math.Inf(1), math.Inf(1)
	for range rounds {
		var ms [3]float64
		var errs [3]error
		ms[0], errs[0] = timeOpenHistory(data, ticks)
		ms[1], errs[1] = timeOpenHistory(live, liveTicks)
		errs[2] = runPeer(append([]string{"warm", sorted, fmt.Sprint(ticks), fmt.Sprint(rounds)}, ids...), &ms[2])
		if err := cmp.Or(errs[:]...); err != nil {
			return err
		}
		replayed, served, theirs = min(replayed, ms[0]), min(served, ms[1]), min(theirs, ms[2])
	}
	row("one segment, in a running process ÷ DuckDB in one", replayed, theirs, "ms", 1)
	row(fmt.Sprintf("the same, with %d ticks as a live server leaves them", liveTicks), served, theirs, "ms", 1)
	return nil
}

func timeOpenHistory(data string, ticks int) (ms float64, err error) {
	h, err := store.OpenReadOnly(data)
	if err != nil {
		return 0, err
	}
	defer h.Close()
	times, err := compare(ticks, func(id string) ([]byte, error) {
		var out bytes.Buffer
		request, err := query.Segment.Parse(id, url.Values{"format": {"csv"}, "with": {"density"}})
		if err == nil {
			_, _, err = request.Answer(context.Background(), h, &out)
		}
		return out.Bytes(), err
	})
	if err != nil {
		return 0, err
	}
	return times[0], nil
}

// compare lets the sides take turns, and returns the milliseconds of each. Each must
// answer with a heading and a line for each tick.
func compare(ticks int, sides ...func(id string) ([]byte, error)) ([]float64, error) {
	best := make([]meter.Samples, len(sides))
	for i, id := range ids {
		for side := range sides {
			best[side] = append(best[side], time.Hour)
		}
		for range rounds {
			for side, ask := range sides {
				var out []byte
				var err error
				best[side][i] = min(best[side][i], meter.Time(func() { out, err = ask(id) }))
				if lines := bytes.Count(out, []byte("\n")); err != nil || lines != ticks+1 {
					return nil, cmp.Or(err, fmt.Errorf("side %d gave %d lines for %s, and not %d", side, lines, id, ticks+1))
				}
			}
		}
	}
	medians := make([]float64, len(sides))
	for side := range sides {
		medians[side] = best[side].Median().Seconds() * 1e3
	}
	return medians, nil
}
