//go:build unix

// Forecast measures what forecasts cost on a large generated city, beside a tick of the same city,
// and prints a Markdown table.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"log"
	"os"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

var (
	segments = flag.Int("segments", 100_000, "the size of the city")
	interval = flag.Duration("interval", 5*time.Minute, "the length of a tick")
	days     = flag.Int("days", 1, "the whole days before the morning that is measured")
	data     = flag.String("data", "", "a `folder` for the history; one that it has already is used again")
)

// rushHour starts the hour that is measured, on a Friday.
var rushHour = time.Date(2026, time.March, 6, 7, 30, 0, 0, time.UTC)

// mostTicks is the target: how many ticks a forecast may cost.
const mostTicks = 20

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *data == "" {
		log.Fatal("give -data")
	}
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	city, settings := fixtures.NewCity(*segments, 1), tracker.Defaults(road.Density)
	settings.Interval = *interval
	if !store.Exists(*data) {
		if err := record(city, settings); err != nil {
			return errors.Join(err, os.RemoveAll(*data))
		}
	}
	h, err := store.OpenReadOnly(*data)
	if err != nil {
		return err
	}
	defer h.Close()
	f, before := forecaster.New(h), meter.LiveMB()
	first, err := meter.Measure(func() error { return forecast(f, rushHour.Add(-*interval)) })
	if err != nil {
		return err
	}
	kept := meter.LiveMB() - before
	forecasts, ticks, err := takeTurns(f, city, settings)
	if err != nil {
		return err
	}
	verdict := "met"
	if forecasts > mostTicks*ticks {
		verdict = "**missed**"
	}
	fmt.Printf("| %d segments, a tick every %v | measured | ratio | target | |\n|---|---|--:|---|---|\n", city.Network.NumSegments(), *interval)
	fmt.Printf("| A forecast with a trained model ÷ a tick | %.0f ÷ %.0f ms | %.1f | ≤ %d | %s |\n", 1e3*forecasts.Seconds(), 1e3*ticks.Seconds(), forecasts.Seconds()/ticks.Seconds(), mostTicks, verdict)
	fmt.Printf("| The first forecast, training included | %.1f s, %.1f s of CPU; %.0f MB at most, %.0f MB kept | | | |\n", first.Wall, first.CPU, first.Peak, kept)
	return nil
}

// record tracks the city from a midnight until the measured hour has passed.
func record(city *fixtures.City, settings tracker.Settings) (err error) {
	h, err := store.Create(*data, city.Network, settings)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, h.Close()) }()
	r, err := recorder.Start(h)
	if err != nil {
		return err
	}
	for at, readings := range city.Day(rushHour.Truncate(24*time.Hour).AddDate(0, 0, -*days), *interval) {
		if err != nil || at.After(rushHour.Add(time.Hour)) {
			break
		}
		err = r.Add(at, recorder.Input{Readings: values.Readings{road.Density: slices.Clone(readings)}})
		if err == nil && r.Full() {
			err = r.Flush(recorder.Hooks{})
		}
	}
	return cmp.Or(err, r.Flush(recorder.Hooks{}), r.Close())
}

func forecast(f *forecaster.Forecaster, at time.Time) error {
	issue, err := f.At(context.Background(), at, 15*time.Minute, 30*time.Minute, time.Hour)
	if err == nil && issue.Method != forecaster.Model {
		return errors.New("no model was trained")
	}
	return err
}

// takeTurns returns the mean times of a forecast, with its reads of the history, and of a tick that
// stores nothing. Means count the work that is done only once in a half hour.
func takeTurns(f *forecaster.Forecaster, city *fixtures.City, settings tracker.Settings) (forecasts, ticks time.Duration, err error) {
	const warmUp = 10 // ticks; the first ones build the blocks
	tr, err := tracker.New(city.Network, settings)
	next, stop := iter.Pull2(city.Day(rushHour.Add(-warmUp**interval), *interval))
	defer stop()
	count := time.Hour / *interval
	for i := time.Duration(-warmUp); i < count && err == nil; i++ {
		at, readings, _ := next()
		took := meter.Time(func() { _, err = tr.Step(at, readings) })
		if i >= 0 && err == nil {
			ticks, forecasts = ticks+took, forecasts+meter.Time(func() { err = forecast(f, at) })
		}
	}
	return forecasts / count, ticks / count, err
}
