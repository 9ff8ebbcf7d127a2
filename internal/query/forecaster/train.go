package forecaster

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/forecast"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

const (
	// maxCells bounds the segments × ticks that a training reads, and so its time and memory.
	maxCells = 12_000_000
	// If less than enoughPast of a longer history fits in maxCells, a sample of the segments is read.
	enoughPast = 14 * day
)

// train carries out a plan.
func (f *Forecaster) train(ctx context.Context, p plan) (*trained, error) {
	t := &trained{plan: p}
	training, err := f.read(ctx, t)
	if err != nil || training.Steps == nil {
		return t, err
	}
	training.Graph, training.Relative = p.roads.Graph(), p.quantity.Relative()
	t.model, err = forecast.Train(ctx, training)
	if errors.Is(err, forecast.ErrTooFewReadings) {
		return t, nil
	}
	return t, err
}

// read returns the Past, Steps and Sample of t's plan. Steps is nil if too little can be read.
func (f *Forecaster) read(ctx context.Context, t *trained) (training forecast.Training, err error) {
	h, q, from := f.history, t.plan.quantity, time.UnixMilli(t.plan.from)
	end, err := h.Floor(time.UnixMilli(t.plan.until - 1))
	if err != nil || end.Before(from) {
		return training, err
	}
	interval := h.Settings().Interval
	fits := time.Duration(min(f.maxCells/q.Network.NumSegments(), int(longestPast/interval)+1)) * interval
	// The rows of the typical hold values, which are of no use where levels are forecast.
	if fits < min(enoughPast, end.Sub(from)) && (!q.LevelsOnly || !q.Relative()) {
		training, err = f.readSample(ctx, t, from, end)
		if err != nil || training.Steps != nil {
			return training, err
		}
	}
	if fits < shortestPast {
		return training, nil
	}
	training.Steps, err = f.readSteps(ctx, t, q.Network.SegmentIDs, later(from, end.Add(-fits)), end)
	if err == nil {
		training.Past = forecast.PastOf(training.Steps, h.TypicalOptions().Calendar)
	}
	return training, err
}

// readSteps reads the segments with these ids, and notes in t what it has read.
func (f *Forecaster) readSteps(ctx context.Context, t *trained, ids []string, from, end time.Time) (*forecast.Steps, error) {
	interval, q := f.history.Settings().Interval, t.plan.quantity
	steps := forecast.NewSteps(end, interval, int(end.Sub(from)/forecast.StepLength(interval))+1, len(ids))
	t.free = slices.Repeat([]float64{math.NaN()}, q.Network.NumSegments())
	for part, err := range f.history.Series(ids, from, end) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		rows := make([][]float32, len(part.Times))
		for i := range rows {
			rows[i] = slices.Repeat([]float32{float32(math.NaN())}, len(ids))
		}
		for column, series := range part.Segments {
			if series == nil {
				continue
			}
			s, _ := q.Network.Segment(ids[column])
			values := series.Values[q.Measure]
			for i, row := range rows {
				row[column] = readingOf(q, s, series, values, i, part.HasValues[i])
				if q.Relative() {
					t.free[s] = forecast.LaterFree(t.free[s], row[column], series.Levels[i])
				}
			}
		}
		for i, row := range rows {
			steps.Add(part.Times[i], row)
		}
		t.learnt = Learnt{cmp.Or(t.learnt.From, part.Times[0]), part.Times[len(rows)-1], t.learnt.Ticks + len(rows)}
	}
	steps.Finish()
	return steps, nil
}

// readingOf returns that of tick i of a series. s is its segment in q's network.
func readingOf(q forecast.Quantity, s road.Segment, series *store.Series, values []float64, i int, hasValues bool) float32 {
	switch {
	case series.Faults[i] != 0 || hasValues && values == nil:
		return float32(math.NaN())
	case hasValues:
		return q.Reading(values[i], series.Levels[i])
	}
	return q.ReadingOfLevel(s, series.Levels[i])
}
