package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// ErrNoSegment is wrapped by the error for an id that the network lacks.
var ErrNoSegment = errors.New("no segment")

// Segment asks for the history of one segment.
var Segment = &Question{
	Name:     "segment",
	Route:    "segments",
	Argument: "ID",
	Short:    "Show one segment's level, values, block, partition, jam and health over time",
	Long: `Show one segment's level, values, block, partition, jam and health over time. Unless
times are given, the answer covers as much of the latest history as it can hold.`,
	Example: `  tailback query segment s12 --data history --from 2026-03-02T07:00
  tailback query segment s12 --data history --format csv --with speed,volume
  tailback query segment --data history --format csv -- '-12#3'`,
	newRequest: func(id string) request { return &segmentRequest{id: id} },
}

type segmentRequest struct {
	selection
	Division
	id   string
	with []road.Measure
}

func (r *segmentRequest) parameters() param.List {
	return append(r.selection.parameters(), KParameter(&r.K),
		withParameter(&r.with, "give the values of these `measures`, such as speed,volume (default: all in a table and JSON, none in CSV and GeoJSON)"))
}

// maxSeriesTicks is the most ticks in an answer at the tracked k. A leap year has
// 105,408 of five minutes.
const maxSeriesTicks = 120_000

// SegmentSeries is one segment through time.
type SegmentSeries struct {
	Segment string                  `json:"segment"`
	Name    string                  `json:"name,omitempty"` // at the last of the ticks
	Units   map[road.Measure]string `json:"units"`
	Series[SegmentTick]
}

func (r *segmentRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	p, err := r.period(h, a)
	if err != nil {
		return err
	}
	measures := r.with
	if measures == nil && (a.format == output.JSON || a.format == output.Table) {
		measures = availableMeasures(h)
	}
	ticks, err := readSegment(ctx, h, r.id, p, measures)
	ticks = slices.DeleteFunc(ticks, func(t SegmentTick) bool { return !r.Filter.Includes(t.Time) })
	if err == nil && !r.Tracked(h) {
		a.addNote("%s", r.note(h))
		err = repartition(ctx, h, ticks, &r.Division)
	}
	if err == nil && a.format == output.JSON {
		err = addTypical(ctx, h, ticks)
	}
	if err != nil {
		return err
	}
	series := SegmentSeries{Segment: r.id, Units: unitsOf(measures)}
	if len(ticks) > 0 {
		series.Name = ticks[len(ticks)-1].road()
	} else if r.limit == 0 { // a page may be empty, or a reader could not get past it
		return fmt.Errorf("%w %q in network %s from %s to %s, although it has one at other times", ErrNoSegment, r.id, a.Network, output.Time(p.From), output.Time(p.To))
	}
	if len(ticks) == 0 || !ticks[0].Time.Equal(p.From) || !ticks[len(ticks)-1].Time.Equal(p.To) {
		a.addNote("The segment is not in the network at every tick of the window.")
	}
	a.noteValues(h, ticks, r.with)
	if !r.oneTick() {
		a.page = &p
	}
	series.Series = Series[SegmentTick]{a.About, p, ticks}
	a.json = series
	if a.format != output.JSON {
		a.addSegmentRows(r.id, ticks, measures)
	}
	return nil
}

// period returns the ticks that the request selects.
func (r *segmentRequest) period(h *store.History, a *answer) (Page, error) {
	end, err := lastTickWith(h, r.id)
	if err != nil {
		return Page{}, err
	}
	if r.at != "" {
		tick, err := TickAt(h, r.at)
		return Page{From: tick.Time, To: tick.Time}, err
	}
	maxTicks := maxSeriesTicks
	if !r.Tracked(h) {
		maxTicks = listingLimit.maxTicksIn(h, r.Window) // each tick is partitioned afresh
	}
	if !r.Given() {
		latest := maxTicks
		if h.Format() == 1 {
			latest = min(latest, decodingLimit.maxTicks(h)) // it has no chunks, so every tick is decoded whole
		}
		r.Window = latestWindow(h, end, latest, a)
	}
	return r.page(h, maxTicks)
}

// lastTickWith returns the last tick whose network has a segment. If that is before the
// history's first tick, it returns the first.
func lastTickWith(h *store.History, id string) (time.Time, error) {
	first, end, _ := h.Span()
	for _, roads := range slices.Backward(h.Versions()) {
		if _, ok := roads.Network().Segment(id); ok {
			return slices.MaxFunc([]time.Time{first, end}, time.Time.Compare), nil
		}
		end = roads.Since.Add(-time.Millisecond)
	}
	ids := h.Network().SegmentIDs
	return end, fmt.Errorf("%w %q in network %s, whose ids look like %q", ErrNoSegment, id, h.Settings().Name, ids[:min(3, len(ids))])
}

// latestWindow returns the window of the maxTicks intervals up to last. If that leaves
// earlier ticks out, it says so in the note of a.
func latestWindow(h *store.History, last time.Time, maxTicks int, a *answer) Window {
	first, _, _ := h.Span()
	from := first
	if interval := h.Settings().Interval; int64(last.Sub(first)/interval) >= int64(maxTicks) {
		from = last.Add(-time.Duration(maxTicks-1) * interval)
		a.addNote("These are the latest ticks; the history starts at %s.", output.TimeIn(first, h.Zone()))
	}
	return Window{From: output.Time(from.UTC()), To: output.Time(last.UTC())}
}

// noteValues says which of the values that a reader may expect are missing or derived.
func (a *answer) noteValues(h *store.History, ticks []SegmentTick, wanted []road.Measure) {
	for _, sentence := range absentMeasures(h, wanted) {
		a.addNote("%s", sentence)
	}
	if wanted == nil && a.format != output.JSON && a.format != output.Table {
		return // the answer has no values
	}
	var bare levelsOnly
	for _, t := range ticks {
		if t.Reading == readingNotStored {
			bare.add(t.Time)
		}
	}
	if bare.ticks > 0 {
		a.addNote("%s", bare.sentence())
	}
	if (wanted == nil || slices.Contains(wanted, road.Density)) && derivesDensity(h) {
		a.addNote("Where density was not measured, it is derived from volume, speed and lanes.")
	}
}
