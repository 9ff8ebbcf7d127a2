//go:build linux

package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/url"
	"os"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/store"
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
	h, err := store.OpenReadOnly(data)
	if err != nil {
		return err
	}
	defer h.Close()
	ours, err := compare(ticks, func(id string) ([]byte, error) {
		var out bytes.Buffer
		request, err := query.Segment.Parse(id, url.Values{"format": {"csv"}, "with": {"density"}})
		if err == nil {
			_, _, err = request.Answer(context.Background(), h, &out)
		}
		return out.Bytes(), err
	})
	var theirs float64
	if err := cmp.Or(err, runPeer(append([]string{"warm", sorted, fmt.Sprint(ticks), fmt.Sprint(rounds)}, ids...), &theirs)); err != nil {
		return err
	}
	row("one segment, in a running process ÷ DuckDB in one", ours[0], theirs, "ms", 1)
	return nil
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
