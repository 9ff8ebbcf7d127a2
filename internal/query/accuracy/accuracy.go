// Package accuracy scores the forecasts of a history against the readings that followed them,
// beside two simpler forecasts: the last reading, and the typical.
package accuracy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// scoredShare is the last part of the ticks, from which forecasts are issued. A fifth is what
// published comparisons of traffic forecasts hold back.
const scoredShare = 5

// Score issues forecasts at each tick of the last fifth of a history whose network never changes.
// It calls progress after each, with the ticks done and their total.
func Score(ctx context.Context, h *store.History, progress func(done, total int)) (Report, error) {
	f := forecaster.New(h)
	ahead, err := horizons(f, h.Settings().Interval)
	if err != nil {
		return Report{}, err
	}
	first, last, ok := h.Span()
	if !ok {
		return Report{}, errors.New("there are no ticks to score forecasts on")
	}
	times, err := h.Times(first, last, math.MaxInt)
	if err != nil {
		return Report{}, err
	}
	scored := times[len(times)-1-(len(times)-1)/scoredShare:]
	s := newScorer(h, ahead)
	s.report.Ticks, s.report.From, s.report.To = len(times), scored[0].In(h.Zone()), last.In(h.Zone())
	for tick, err := range h.ReadingTicks(first, last) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return Report{}, err
		}
		if err := s.read(tick); err != nil {
			return Report{}, err
		}
		if tick.Time.Before(scored[0]) || tick.Time.Add(ahead[0]).After(last) {
			continue
		}
		issue, err := f.At(ctx, tick.Time, ahead...)
		if err != nil {
			return Report{}, err
		}
		s.expect(issue, tick.Levels)
		progress(s.report.Issued, len(scored))
	}
	return s.finish()
}

// horizons returns 15, 30 and 60 minutes, or what is nearest to them on a tick.
func horizons(f *forecaster.Forecaster, interval time.Duration) (all []time.Duration, err error) {
	for _, want := range []time.Duration{15 * time.Minute, 30 * time.Minute, time.Hour} {
		all = append(all, max(min(want.Round(interval), time.Hour.Truncate(interval)), interval))
	}
	return slices.Compact(all), f.Check(all...)
}

// pending is a forecast whose time has yet to come.
type pending struct {
	forecaster.Forecast
	horizon int         // its position among those that are scored
	last    []float64   // by segment: its last reading when the forecast was issued, or NaN
	levels  road.Levels // then
}

// scorer takes ticks in order. Its values are in the unit that users see.
type scorer struct {
	history *store.History
	typical *store.TypicalReader
	ahead   []time.Duration
	last    []float64           // by segment: its last reading, or NaN
	pending map[int64][]pending // by their time, in Unix milliseconds

	all, congested []tally // by horizon
	report         Report
}

func newScorer(h *store.History, ahead []time.Duration) *scorer {
	net, measure := h.Network(), h.Settings().Measure
	return &scorer{
		history: h, typical: h.Typical(net, nil), ahead: ahead, last: slices.Repeat([]float64{math.NaN()}, net.NumSegments()),
		pending: map[int64][]pending{}, all: make([]tally, len(ahead)), congested: make([]tally, len(ahead)),
		report: Report{Segments: net.NumSegments(), Measure: measure, Unit: values.Unit(measure)},
	}
}

func (s *scorer) expect(issue forecaster.Issue, levels road.Levels) {
	s.report.Issued++
	if issue.Method == forecaster.LastReading {
		s.report.Untrained++
	}
	last := slices.Clone(s.last)
	for i, f := range issue.Forecasts {
		due := f.Time.UnixMilli()
		s.pending[due] = append(s.pending[due], pending{f, i, last, levels})
	}
}

// read scores the forecasts that are due at a tick, and remembers its readings.
func (s *scorer) read(tick store.ReadingTick) error {
	settings := s.history.Settings()
	shown := func(stored float64) float64 {
		return values.Shown(settings.Measure, func(road.Measure) float64 { return stored }, cmp.Or(settings.CountPeriod, settings.Interval), 0)
	}
	due := s.pending[tick.Time.UnixMilli()]
	for t := range s.pending {
		if t <= tick.Time.UnixMilli() {
			delete(s.pending, t)
		}
	}
	usual := func(road.Segment) float64 { return math.NaN() }
	if len(due) > 0 {
		moment, err := s.typical.At(tick.Time)
		if err != nil {
			return err
		}
		usual = func(segment road.Segment) float64 { return shown(moment.Of(segment).Usual) }
	}
	for i, stored := range tick.Values {
		if math.IsNaN(stored) {
			continue
		}
		s.last[i] = shown(stored)
		typical := usual(road.Segment(i))
		for _, p := range due {
			o := outcome{reading: s.last[i], forecast: p.Values[i], low: p.Low[i], high: p.High[i], last: p.last[i], typical: typical}
			s.all[p.horizon].add(o)
			if settings.Congested(p.levels[i]) || settings.Congested(tick.Levels[i]) {
				s.congested[p.horizon].add(o)
			}
		}
	}
	return nil
}

func (s *scorer) finish() (Report, error) {
	r := s.report
	if !slices.ContainsFunc(s.all, func(t tally) bool { return t.readings > 0 }) {
		return r, fmt.Errorf("too little history to score forecasts: in the last fifth of the %d ticks, no reading comes %.0f minutes after a forecast; "+
			"give a longer log, best of a week or more", r.Ticks, s.ahead[0].Minutes())
	}
	for i, ahead := range s.ahead {
		r.Rows = append(r.Rows, s.all[i].row("all", ahead))
	}
	for i, ahead := range s.ahead {
		if s.congested[i].readings > 0 {
			r.Rows = append(r.Rows, s.congested[i].row("congested", ahead))
		}
	}
	r.Notes = r.notes()
	return r, nil
}
