package query

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Typical is what is usual at one time on like days, and its range.
type Typical struct {
	Usual float64 `json:"usual"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// TypicalOf returns a function that gives the typical of one segment of net, in the unit that
// users see of the history's measure, or nil if it is not known. Ask in rising order of time.
func TypicalOf(h *store.History, net *road.Network, s road.Segment) func(time.Time) (*Typical, error) {
	reader, measure := h.Typical(net, []road.Segment{s}), h.Settings().Measure
	shown := func(stored float64) float64 {
		return math.Round(100*values.Shown(measure, func(road.Measure) float64 { return stored }, countPeriod(h), 0)) / 100
	}
	return func(t time.Time) (*Typical, error) {
		moment, err := reader.At(t)
		if err != nil {
			return nil, err
		}
		r := moment.Of(0)
		if !r.Known() {
			return nil, nil
		}
		return &Typical{shown(r.Usual), shown(r.Low), shown(r.High)}, nil
	}
}

// addTypical gives each of a segment's ticks its typical.
func addTypical(ctx context.Context, h *store.History, ticks []SegmentTick) (err error) {
	if len(ticks) == 0 {
		return nil
	}
	typicalAt := TypicalOf(h, ticks[0].roads.Network(), ticks[0].segment)
	for i := range ticks {
		if ticks[i].Typical, err = typicalAt(ticks[i].Time); err != nil || ctx.Err() != nil {
			return cmp.Or(err, ctx.Err())
		}
	}
	return nil
}
