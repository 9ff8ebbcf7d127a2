package forecaster

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/analysis/typical"
	"github.com/tailback/tailback/road"
)

// The examples of a large network come from sampleRuns runs of consecutive segments. The store
// keeps such segments together, and most networks list neighbours together. sampleTicks is a week
// of one-minute ticks, which holds every kind of day.
const (
	sampleRuns  = 4
	runSegments = 128
	sampleTicks = 7 * 24 * 60
)

// readSample is for a network that is too large to read whole. It takes every segment's past from the
// rows of the typical, and reads the ticks of only a sample. Its Steps are nil if there are no rows.
func (f *Forecaster) readSample(ctx context.Context, t *trained, from, end time.Time) (training forecast.Training, err error) {
	from = later(from, end.Add(-typical.Days*day))
	past, heard, err := f.typicalPast(t.plan.quantity, from, time.UnixMilli(t.plan.until))
	if err != nil || len(heard) == 0 {
		return training, err
	}
	training.Past, training.Sample = past, sampleOf(heard)
	ids := make([]string, len(training.Sample))
	for i, s := range training.Sample {
		ids[i] = t.plan.quantity.Network.SegmentIDs[s]
	}
	from = later(from, end.Add(-max(2*day, sampleTicks*f.history.Settings().Interval)))
	training.Steps, err = f.readSteps(ctx, t, ids, from, end)
	return training, err
}

// typicalPast also lists the segments that have a reading in the last day of rows. It lists none
// if there is less than half a day of them.
func (f *Forecaster) typicalPast(q forecast.Quantity, from, until time.Time) (past forecast.Past, heard []road.Segment, err error) {
	options := f.history.TypicalOptions()
	past = forecast.Past{
		Calendar: options.Calendar, First: options.Calendar.HalfHour(from), Last: options.Calendar.HalfHour(until) - 1,
		Segments: q.Network.NumSegments(),
	}
	rows, err := f.history.TypicalRows(q.Network, past.First, past.Last)
	if err != nil || time.Duration(len(rows))*max(options.Interval, 30*time.Minute) < day/2 {
		return past, nil, err
	}
	var readings [256]float32
	for cell, mean := range options.Means() {
		readings[cell] = q.Reading(mean, road.Unknown)
	}
	past.Means = func(h typical.HalfHour, room []float32) []float32 {
		if rows[h] == nil {
			return nil
		}
		for s, cell := range rows[h] {
			room[s] = readings[cell]
		}
		return room
	}
	var latest [][]byte
	for h := past.Last; h >= past.First && len(latest) < 48; h-- {
		if rows[h] != nil {
			latest = append(latest, rows[h])
		}
	}
	for s := range road.Segment(past.Segments) {
		if slices.ContainsFunc(latest, func(row []byte) bool { return !math.IsNaN(float64(readings[row[s]])) }) {
			heard = append(heard, s)
		}
	}
	return past, heard, nil
}

// sampleOf returns runs that are evenly spread over the list.
func sampleOf(segments []road.Segment) (sample []road.Segment) {
	if len(segments) <= sampleRuns*runSegments {
		return segments
	}
	part := len(segments) / sampleRuns
	for run := range sampleRuns {
		start := run*part + (part-runSegments)/2
		sample = append(sample, segments[start:start+runSegments]...)
	}
	return sample
}

func later(a, b time.Time) time.Time {
	if a.Before(b) {
		return b
	}
	return a
}
