package main

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/input/join"
	"github.com/tailback/tailback/internal/input/logs"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// rushHour is when the generated cities' queues are growing.
var rushHour = time.Date(2026, time.March, 2, 7, 30, 0, 0, time.UTC)

// tickInput is the input of one tick.
type tickInput struct {
	at       time.Time
	readings []road.Reading
}

// traffic is a network with some ticks of readings, and the settings to track them.
type traffic struct {
	net      *road.Network
	settings tracker.Settings
	moments  []tickInput
}

// generate makes a city, and ticks of its traffic from start on.
func generate(segments int, start time.Time, interval time.Duration, ticks int) traffic {
	city := fixtures.NewCity(segments, 1)
	t := traffic{net: city.Network, settings: tracker.Defaults(road.Density)}
	t.settings.Interval = interval
	for at, readings := range city.Day(start, interval) {
		t.moments = append(t.moments, tickInput{at, slices.Clone(readings)})
		if len(t.moments) == ticks {
			break
		}
	}
	return t
}

// openSet reads a scored set as replay --measure index does, and calls use with its log.
func openSet(name string, use func(*road.Network, tracker.Settings, *join.Log) error) error {
	dir, settings := filepath.Join(*setsDir, name), tracker.Defaults(road.Index)
	net, err := network.Read(dir, network.Options{})
	if err != nil {
		return err
	}
	var options logs.Options
	options.Measure = settings.Measure
	log, err := logs.Read(context.Background(), []string{filepath.Join(dir, "readings.csv.gz")}, options)
	if err != nil {
		return err
	}
	defer log.Close()
	joined, err := join.New(log, net, join.Options{Measure: settings.Measure})
	if err != nil {
		return err
	}
	timing, err := joined.Timing()
	if err != nil {
		return err
	}
	settings.Interval, settings.Offset = timing.Interval, timing.Offset(timing.Interval)
	return use(net, settings, joined)
}

func loadSet(name string) (t traffic, err error) {
	err = openSet(name, func(net *road.Network, settings tracker.Settings, log *join.Log) error {
		t.net, t.settings = net, settings
		return log.Ticks(settings.Grid(), func(at time.Time, readings values.Readings) error {
			t.moments = append(t.moments, tickInput{at, slices.Clone(readings[settings.Measure])})
			return nil
		})
	})
	return t, err
}

// newTracker returns a tracker that stores nothing, and its index.
func (t traffic) newTracker(g *road.Graph) (*tracker.Tracker, *bin.Index, error) {
	index, err := bin.New(g.Len(), nil)
	if err != nil {
		return nil, nil, err
	}
	tr, err := tracker.Resume(t.net, t.settings, nil, tracker.ResumeOptions{Graph: g, Index: index})
	return tr, index, err
}

// track returns every tick, and the index of their blocks.
func (t traffic) track(g *road.Graph) ([]tracker.Tick, *bin.Index, error) {
	tr, index, err := t.newTracker(g)
	ticks := make([]tracker.Tick, len(t.moments))
	for i := 0; i < len(ticks) && err == nil; i++ {
		ticks[i], err = tr.Step(t.moments[i].at, t.moments[i].readings)
	}
	return ticks, index, err
}
