package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// ErrNoSegment is wrapped by the error for an id that the network lacks.
var ErrNoSegment = errors.New("no segment")

// A segment's series is short to write, but each of its ticks is decoded whole.
const (
	mostDecoded      = 200_000_000
	mostDecodedTicks = 20_000
)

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
	Home
	Jam    *logical.JamID `json:"jam"` // null if it is in none
	Health string         `json:"health"`
}

// Segment returns the Question of how one segment has fared. Unless the request
// names times, the answer covers as much of the latest history as a page holds.
func Segment(id string) Question {
	return func(ctx context.Context, h *store.History, r Request) (*Answer, error) {
		if err := r.takes(); err != nil {
			return nil, err
		}
		net, settings := h.Network(), h.Settings()
		s, ok := net.Segment(id)
		if !ok {
			return nil, fmt.Errorf("%w %q in network %s, whose ids look like %q", ErrNoSegment, id, settings.Name, net.SegmentIDs[:min(3, net.NumSegments())])
		}
		most := ticksWithin(h, mostDecoded, mostDecodedTicks)
		if r.K != 0 && r.K != settings.K {
			most = ticksWithin(h, mostListed, mostListedTicks) // each tick is partitioned afresh
		}
		a := &Answer{About: about(settings), net: net}
		if r.At == "" && !r.windowed() {
			r = a.latest(h, r, most)
		}
		ticks, p, err := describe(ctx, h, r, most, func(tick tracker.Tick) (SegmentTick, error) {
			assigned, err := Assignment(h, tick, r.K)
			if err != nil {
				return SegmentTick{}, err
			}
			level, block := tick.Levels[s], tick.Blocks[s]
			return SegmentTick{tick.Time, level, settings.Congested(level), block, homeOf(h.Graph, s, assigned.Of(block)), jamOf(tick, s), statusAt(tick, s).String()}, nil
		})
		if err != nil {
			return nil, err
		}
		if a.Page = p; p == nil {
			p = &Page{From: ticks[0].Time, To: ticks[0].Time}
		}
		a.json = SegmentSeries{id, net.Names[s], Series[SegmentTick]{a.About, *p, ticks}}
		a.sheet.columns = []string{"time", "segment", "level", "congested", "block", "partition", "jam", "health", "road"}
		for _, t := range ticks {
			a.sheet.add([]road.Segment{s}, t.Time, id, t.Level, a.About.verdict(t.Level, t.Congested), t.Block, t.label(), optional(t.Jam), t.Health, net.Names[s])
		}
		return a, nil
	}
}

func jamOf(tick tracker.Tick, s road.Segment) *logical.JamID {
	for _, jam := range tick.Jams.Alive {
		if _, inside := slices.BinarySearch(jam.Segments, s); inside {
			return new(jam.ID)
		}
	}
	return nil
}

// latest gives a request the window of the last most intervals, and notes it if
// that leaves ticks out.
func (a *Answer) latest(h *store.History, r Request, most int) Request {
	first, last, _ := h.Span()
	from := first
	if interval := h.Settings().Interval; int64(last.Sub(first)/interval) >= int64(most) {
		from = last.Add(-time.Duration(most-1) * interval)
		a.About.remark("These are the latest ticks; the history starts at %s.", output.TimeIn(first, h.Zone()))
	}
	r.From, r.To = from.UTC().Format(time.RFC3339Nano), last.UTC().Format(time.RFC3339Nano)
	return r
}
