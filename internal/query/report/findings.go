package report

import (
	"cmp"
	"context"
	"iter"
	"math"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/overview"
	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// findings is all that a report reads from a history. Its methods turn it into the parts of the page.
type findings struct {
	*Request
	settings tracker.Settings
	page     query.Page
	net      *road.Network // every segment that the period has
	graph    *road.Graph
	changed  bool // whether the network changed in the period
	byLength bool // whether shares are weighed by length

	incidents     query.IncidentsAnswer
	worstIncident *dayChart
	bottlenecks   query.BottlenecksAnswer
	performance   *query.PerformanceAnswer
	pictures      []picture // of the first bottlenecks
	tally         *overview.Tally
	coverage      coverage
}

func (r *Request) find(ctx context.Context, h *store.History) (f *findings, err error) {
	f = &findings{Request: r, settings: h.Settings()}
	if f.page, err = r.window.Whole(h); err != nil {
		return nil, err
	}
	ticks := period.New(h, f.page.From, f.page.To)
	f.net, f.graph, f.changed = ticks.Network(), ticks.Graph(), len(period.Versions(h, f.page.From, f.page.To)) > 1
	values := f.valuesFor(query.Bottlenecks)
	values.Set("top", strconv.Itoa(max(r.top, minRanked, maxSuspect)))
	if f.bottlenecks, err = query.Find[query.BottlenecksAnswer](ctx, h, query.Bottlenecks, values); err != nil {
		return nil, err
	}
	f.bottlenecks.Bottlenecks = firstOf(f.bottlenecks.Bottlenecks, max(r.top, minRanked))
	if f.performance, err = query.Find[*query.PerformanceAnswer](ctx, h, query.Performance, f.valuesFor(query.Performance)); err != nil {
		return nil, err
	}
	for _, b := range firstOf(f.bottlenecks.Bottlenecks, r.top) {
		drawn, err := f.draw(ctx, h, b)
		if err != nil {
			return nil, err
		}
		f.pictures = append(f.pictures, drawn)
	}
	if err := f.sumUp(ctx, h, ticks); err != nil {
		return nil, err
	}
	f.coverage = f.countCoverage()
	return f, f.findIncidents(ctx, h)
}

// maxSuspect is the most that `query bottlenecks` lists by default.
const maxSuspect = 1000

func firstOf[T any](list []T, n int) []T { return list[:min(len(list), n)] }

// valuesFor returns the given parameters that a question takes. It ends the period at the tick that
// was the last when the report began, so that all parts cover the same ticks of a live history.
func (f *findings) valuesFor(q *query.Question) url.Values {
	values := url.Values{}
	for _, p := range q.Parameters() {
		if f.values.Has(p.Name) && p.Name != "top" {
			values.Set(p.Name, f.values.Get(p.Name))
		}
	}
	values.Del("through")
	values.Set("to", f.page.To.Format(time.RFC3339Nano))
	return values
}

// sumUp takes the period's ticks through a tally.
func (f *findings) sumUp(ctx context.Context, h *store.History, ticks *period.Period) error {
	f.tally = overview.New(f.net.NumSegments(), f.settings.Threshold, f.segmentsOf(f.bottlenecks.Suspect))
	f.byLength = f.judgesCongestion() && !slices.ContainsFunc(period.Versions(h, f.page.From, f.page.To), func(r *store.Roads) bool { return !mostHaveLengths(r.Network()) })
	next := overview.Tick{Faults: make([]health.Status, f.net.NumSegments())}
	measures := []road.Measure{f.settings.Measure}
	if f.judgesSpeed() { // an empty road has none
		measures = append(measures, road.Volume)
	}
	nextValues, stop := iter.Pull2(ticks.ValueTicks(measures...))
	defer stop()
	var roads *store.Roads
	for tick, err := range f.window.Ticks(h, f.page.From, f.page.To) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if now := h.RoadsAt(tick.Time); now != roads {
			roads, next.Weights = now, period.Column(ticks, tick.Time, weights(now.Network(), f.byLength), math.NaN())
		}
		read, err, more := nextValues()
		for err == nil && more && read.Time.Before(tick.Time) {
			read, err, more = nextValues()
		}
		if err != nil {
			return err
		}
		next.Time, next.Levels, next.Values = tick.Time, period.Column(ticks, tick.Time, tick.Levels, road.Unknown), read.Values[f.settings.Measure]
		if read.Values != nil && next.Values == nil {
			next.Values = slices.Repeat([]float64{math.NaN()}, len(next.Levels))
		}
		next.Counts = read.Values[road.Volume]
		clear(next.Faults)
		for _, fault := range tick.Faults {
			next.Faults[ticks.Segment(tick.Time, fault.Segment)] = fault.Status
		}
		f.tally.Add(next)
	}
	return nil
}

// mostHaveLengths reports whether nine segments in ten do. The others then weigh nothing.
func mostHaveLengths(net *road.Network) bool {
	known := 0
	for _, metres := range net.Lengths {
		if metres > 0 {
			known++
		}
	}
	return 10*known >= 9*net.NumSegments()
}

func weights(net *road.Network, byLength bool) []float64 {
	if byLength {
		return net.Lengths
	}
	return slices.Repeat([]float64{1}, net.NumSegments())
}

// judgesCongestion is false for counts, which cannot tell a jam from an empty road.
func (f *findings) judgesCongestion() bool { return f.settings.Threshold.Known() }

func (f *findings) judgesSpeed() bool {
	return f.settings.Measure == road.Speed || f.settings.Measure == road.TravelTime
}

// segmentsOf leaves out a segment that was removed before the period, as a suspect detector may have been.
func (f *findings) segmentsOf(listed []query.Bottleneck) (segments []road.Segment) {
	for _, b := range listed {
		if s, ok := f.net.Segment(b.Segment); ok {
			segments = append(segments, s)
		}
	}
	return segments
}
