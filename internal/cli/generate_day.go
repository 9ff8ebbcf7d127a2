package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/replay"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/stream"
)

const (
	generatedSegments = 4000
	generatedTicks    = 24 * 60
	generatedLead     = 3 // ticks sent at once, so that the first closes at once
)

// generatedMonday is when the morning peak begins to build.
var generatedMonday = time.Date(2026, time.March, 2, 6, 15, 0, 0, time.UTC)

// generatedDay is the densities of a generated city, a tick a minute.
type generatedDay struct {
	city  *fixtures.City
	start time.Time
	ticks int
	speed float64 // of sending, as a multiple of life; 0 means no waiting

	allMeasures bool // there are speeds and volumes too
}

// send returns once the brokers have every tick, or with an error if ctx ends first.
func (g generatedDay) send(ctx context.Context, cluster stream.Cluster, name string) (err error) {
	feed, err := stream.NewFeed(ctx, cluster, name)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, feed.Close()) }()
	pace, sent := replay.Pace{Speed: g.speed}, 0
	for t, readings := range g.city.Day(g.start, time.Minute) {
		sent++
		if sent > g.ticks {
			break
		}
		if sent >= generatedLead {
			if err := pace.Wait(ctx, t); err != nil {
				return err
			}
		}
		ids, values := make([]string, len(readings)), make([]float64, len(readings))
		for i, r := range readings {
			ids[i], values[i] = g.city.Network.SegmentIDs[r.Segment], r.Value
		}
		if err := feed.Send(ctx, t, ids, values); err != nil {
			return err
		}
		if g.allMeasures {
			if err := g.sendTraffic(ctx, feed, t, ids, readings); err != nil {
				return err
			}
		}
	}
	return nil
}

// sendTraffic sends the volumes and speeds that go with the densities of these ids.
func (g generatedDay) sendTraffic(ctx context.Context, feed *stream.Feed, t time.Time, ids []string, densities []road.Reading) error {
	var timed []string
	var volumes, speeds []float64
	for i, r := range densities {
		volume, speed := g.city.Traffic(r, time.Minute)
		volumes = append(volumes, volume)
		if !math.IsNaN(speed) {
			timed, speeds = append(timed, ids[i]), append(speeds, speed)
		}
	}
	if err := feed.SendMeasure(ctx, t, string(road.Volume), ids, volumes); err != nil {
		return err
	}
	return feed.SendMeasure(ctx, t, string(road.Speed), timed, speeds)
}

// write writes the day as a wide log of densities, or as a long one of all measures.
func (g generatedDay) write(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	write := g.city.WriteLog
	if g.allMeasures {
		write = g.city.WriteMeasures
	}
	if err = write(w, g.start, time.Minute, g.ticks); err == nil {
		err = w.Flush()
	}
	return errors.Join(err, f.Close())
}
