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
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ErrNoSegment is wrapped by the error for an id that the network lacks.
var ErrNoSegment = errors.New("no segment")

// Segment asks for the history of one segment.
var Segment = &Question{
	Name:     "segment",
	Route:    "segments",
	Argument: "ID",
	Short:    "Show one segment's level, block, partition, jam and health over time",
	Long: `Show one segment's level, block, partition, jam and health over time. Unless times
are given, the answer covers as much of the latest history as it can hold.`,
	Example: `  tailback query segment s12 --data history --from 2026-03-02T07:00
  tailback query segment --data history --format csv -- '-12#3'`,
	newRequest: func(id string) request { return &segmentRequest{id: id} },
}

type segmentRequest struct {
	selection
	id string
	k  int
}

func (r *segmentRequest) parameters() param.List {
	return append(r.selection.parameters(), KParameter(&r.k))
}

// SegmentSeries is one segment through time.
type SegmentSeries struct {
	Segment string `json:"segment"`
	Name    string `json:"name,omitempty"`
	Series[SegmentTick]
}

// SegmentTick is one segment at one tick.
type SegmentTick struct {
	Time      time.Time  `json:"time"`
	Level     road.Level `json:"level"`
	Congested bool       `json:"congested"`
	Block     road.Block `json:"block"`
	Membership
	Jam    *logical.JamID `json:"jam"` // null if it is in none
	Health string         `json:"health"`
}

func (r *segmentRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	net, settings := h.Network(), h.Settings()
	s, ok := net.Segment(r.id)
	if !ok {
		return fmt.Errorf("%w %q in network %s, whose ids look like %q", ErrNoSegment, r.id, settings.Name, net.SegmentIDs[:min(3, net.NumSegments())])
	}
	limit := decodingLimit
	if r.k != 0 && r.k != settings.K {
		limit = listingLimit // each tick is partitioned afresh
	}
	if r.at == "" && !r.Given() {
		r.Window = latestWindow(h, limit.maxTicks(h), a)
	}
	ticks, p, err := mapTicks(ctx, h, r.selection, limit, func(tick tracker.Tick) (SegmentTick, error) {
		assigned, err := Assignment(h, tick, r.k)
		if err != nil {
			return SegmentTick{}, err
		}
		level, block := tick.Levels[s], tick.Blocks[s]
		return SegmentTick{tick.Time, level, settings.Congested(level), block, membershipOf(h.Graph, s, assigned.Of(block)), jamOf(tick, s), statusAt(tick, s).String()}, nil
	})
	if err != nil {
		return err
	}
	a.page = p
	if p == nil {
		p = &Page{From: ticks[0].Time, To: ticks[0].Time}
	}
	a.json = SegmentSeries{r.id, net.Names[s], Series[SegmentTick]{a.About, *p, ticks}}
	a.rows.Columns = []string{"time", "segment", "level", "congested", "block", "partition", "jam", "health", "road"}
	for _, t := range ticks {
		a.addRow([]road.Segment{s}, t.Time, r.id, t.Level, a.congestedCell(t.Level, t.Congested), t.Block, t.label(), output.Optional(t.Jam), t.Health, net.Names[s])
	}
	return nil
}

func jamOf(tick tracker.Tick, s road.Segment) *logical.JamID {
	for _, jam := range tick.Jams.Alive {
		if _, inside := slices.BinarySearch(jam.Segments, s); inside {
			return new(jam.ID)
		}
	}
	return nil
}

// latestWindow returns the window of the last maxTicks intervals. If that leaves
// ticks out, it says so in the note of a.
func latestWindow(h *store.History, maxTicks int, a *answer) Window {
	first, last, _ := h.Span()
	from := first
	if interval := h.Settings().Interval; int64(last.Sub(first)/interval) >= int64(maxTicks) {
		from = last.Add(-time.Duration(maxTicks-1) * interval)
		a.addNote("These are the latest ticks; the history starts at %s.", output.TimeIn(first, h.Zone()))
	}
	return Window{output.Time(from.UTC()), output.Time(last.UTC())}
}
