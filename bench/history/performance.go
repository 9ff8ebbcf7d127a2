//go:build linux

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/query"
)

// performance measures query performance on many segments, and on so long a period that
// its batches are small.
func performance() error {
	if err := performanceOf(2000, 40); err != nil {
		return err
	}
	return performanceOf(200, 365)
}

// performanceOf times the question beside DuckDB, and compares its memory with that for a
// tenth of the period.
func performanceOf(segments, days int) error {
	const turns = 3
	name := fmt.Sprintf("measures-%dx%d", segments, days*ticksInDay)
	city, err := provide("city-"+name, func(dir string) error {
		return writeCity(dir, segments, days*ticksInDay, (*fixtures.City).WriteMeasures)
	})
	if err != nil {
		return err
	}
	data, err := provide("history-"+name, func(data string) error { // DuckDB knows no failed detectors
		_, err := run(*tailback, "replay", filepath.Join(city, "log.csv"), "--network", filepath.Join(city, "network"), "--measure", "speed", "--trust-detectors", "--data", data)
		return err
	})
	if err != nil {
		return err
	}
	parquet, err := provide(name+".parquet", func(path string) error {
		export, err := run(*tailback, "export", "--data", data, "--with", "speed,volume", "--format", "parquet")
		return cmp.Or(err, os.WriteFile(path, export, 0o644))
	})
	if err != nil {
		return err
	}
	args := []string{"query", "performance", "--data", data, "--format", "json"}
	ours, theirs := math.Inf(1), math.Inf(1)
	for range turns {
		var answer []byte
		var ms float64
		var sums [7]float64
		ours = min(ours, 1e3*meter.Time(func() { answer, err = run(*tailback, args...) }).Seconds())
		err = cmp.Or(err, runPeer([]string{"performance", parquet, filepath.Join(city, "network", "link.csv")}, &ms, &sums[0], &sums[1], &sums[2], &sums[3], &sums[4], &sums[5], &sums[6]))
		if err := cmp.Or(err, checkSums(answer, sums)); err != nil {
			return err
		}
		theirs = min(theirs, ms)
	}
	row(fmt.Sprintf("query performance, %d days of %d segments ÷ DuckDB", days, segments), ours, theirs, "ms", 2)
	var own, resident [2]float64
	for i, length := range []int{days / 10, days} {
		own[i], resident[i], err = peakMB(exec.Command(*tailback, append(args, "--through", start.AddDate(0, 0, length-1).Format(time.DateOnly))...))
		if err != nil {
			return err
		}
	}
	what := fmt.Sprintf("query performance, %d ÷ %d days: ", days, days/10)
	row(what+"own memory", own[1], own[0], "MB", 1.2)
	row(what+"with the mapped pages of the file", resident[1], resident[0], "MB", 0)
	return nil
}

// checkSums makes sure that both sides did the same work: each figure, summed over the
// segments, must agree to within the rounding of the answer.
func checkSums(answer []byte, theirs [7]float64) error {
	var found struct{ Segments []query.SegmentPerformance }
	if err := json.Unmarshal(answer, &found); err != nil {
		return err
	}
	var ours [7]float64
	for _, s := range found.Segments {
		for i, figure := range []*float64{s.VehicleKm, s.VehicleHours, s.Delay, s.TTI, s.PTI, s.LOTTR, s.TTTR} {
			ours[i] += *cmp.Or(figure, new(0.0))
		}
	}
	for i := range ours {
		if !(math.Abs(ours[i]/theirs[i]-1) < 1e-4) {
			return fmt.Errorf("the sums of vehicle-km, vehicle-hours, delay, TTI, PTI, LOTTR and TTTR are %v, but DuckDB's are %v", ours, theirs)
		}
	}
	return nil
}
