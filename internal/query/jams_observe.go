package query

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// observedJam is what a tick or a period shows of one jam.
type observedJam struct {
	logical.Jam
	at       time.Time      // the tick asked for, or the one in the period at which it was longest
	segments []road.Segment // at that tick and in its network, in ascending order
	extent   extent         // of segments
	covered  []road.Segment // all that it covered, in the period's network, in ascending order
	impact   extent         // summed over ticks
	split    bool           // it began in the period, by splitting from another jam
	trend    string

	incidents []incidents.ID // that held any of its segments
}

// readJamRecords fills in what the history knows of the whole life of each jam.
func readJamRecords(h *store.History, seen []*observedJam) error {
	lives, err := h.Jams(mapSlice(seen, func(s *observedJam) logical.JamID { return s.ID }))
	for i, life := range lives {
		seen[i].Jam = life
	}
	return err
}

// observeTick returns what one tick shows of each jam that is alive in it.
func observeTick(h *store.History, scale sizeScale, tick tracker.Tick) (seen []*observedJam, err error) {
	net := h.RoadsAt(tick.Time).Network()
	for _, jam := range tick.Jams.Alive {
		seen = append(seen, &observedJam{Jam: jam.Jam, at: tick.Time, segments: jam.Segments, covered: jam.Segments, extent: extentOf(net, jam.Segments)})
	}
	if err := readJamRecords(h, seen); err != nil {
		return nil, err
	}
	held := holdersIn(tick.Incidents)
	for _, s := range seen {
		s.impact, s.incidents = extent{s.MetreTicks, int(s.SegmentTicks)}, held.addTo(nil, s.segments)
	}
	return seen, findTrends(h, scale, tick.Time, seen)
}

// observePeriod returns what a period shows of each jam, in order of id. Each tick
// counts with the lengths of its own network.
func observePeriod(ctx context.Context, h *store.History, scale sizeScale, w *Window, p Page, ticks *period.Period) ([]*observedJam, error) {
	var seen []*observedJam
	byID := map[logical.JamID]*observedJam{}
	for tick, err := range includedTicks(h, w, p.From, p.To, h.JamTicks) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		net := h.RoadsAt(tick.Time).Network()
		held, err := holdersAt(h, tick.Time)
		if err != nil {
			return nil, err
		}
		for _, jam := range tick.Alive {
			s := byID[jam.ID]
			if s == nil {
				s = &observedJam{Jam: jam.Jam}
				byID[jam.ID], seen = s, append(seen, s)
			}
			e := extentOf(net, jam.Segments)
			if s.at.IsZero() || scale.compare(e, s.extent) > 0 {
				s.at, s.segments, s.extent = tick.Time, slices.Clone(jam.Segments), e
			}
			s.impact, s.covered = s.impact.plus(e), union(s.covered, ticks.Segments(tick.Time, jam.Segments))
			s.incidents = held.addTo(s.incidents, jam.Segments)
		}
		for _, e := range tick.Events {
			if s := byID[e.Jam]; s != nil && e.Change == logical.JamSplit {
				s.split = true
			}
		}
	}
	return seen, readJamRecords(h, seen)
}

// union adds to all the segments of more that it lacks. Both are in ascending order.
func union(all, more []road.Segment) []road.Segment {
	had, i := len(all), 0
	for _, s := range more {
		for i < had && all[i] < s {
			i++
		}
		if i == had || all[i] != s {
			all = append(all, s)
		}
	}
	if len(all) > had {
		slices.Sort(all)
	}
	return all
}

// A jam is growing or shrinking if it has changed by more than trendShare in
// trendSpan, or in one tick if that is longer. Both were set by judgement, and
// were not fitted to data.
const (
	trendSpan  = 10 * time.Minute
	trendShare = 0.1
)

// findTrends compares the jams of the tick at now with what they were a little earlier or,
// if they have started since then, in their first tick.
func findTrends(h *store.History, scale sizeScale, now time.Time, seen []*observedJam) error {
	before := map[logical.JamID]extent{}
	for tick, err := range h.JamTicks(now.Add(-max(trendSpan, h.Settings().Interval)), now) {
		if err != nil {
			return err
		}
		for _, jam := range tick.Alive {
			if _, known := before[jam.ID]; !known {
				before[jam.ID] = extentOf(h.RoadsAt(tick.Time).Network(), jam.Segments)
			}
		}
	}
	first, _, _ := h.Span()
	ticks, err := h.Times(first, now, 3)
	if err != nil {
		return err
	}
	couldHaveStarted := len(ticks) == 3 // a jam takes two readings, so one in the second tick was there all along
	for _, s := range seen {
		was, is := float64(before[s.ID].size), float64(s.extent.size)
		if scale.byLength && s.extent.metres > 0 {
			was, is = before[s.ID].metres, s.extent.metres
		}
		switch {
		case is > was*(1+trendShare) || !s.Start.Before(now) && couldHaveStarted:
			s.trend = "growing"
		case is < was*(1-trendShare):
			s.trend = "shrinking"
		default:
			s.trend = "steady"
		}
	}
	return nil
}

// extent is how much road some segments make up.
type extent struct {
	metres float64 // a segment of unknown length adds nothing
	size   int
}

func extentOf(net *road.Network, segments []road.Segment) extent {
	e := extent{size: len(segments)}
	for _, s := range segments {
		e.metres += net.Lengths[s]
	}
	return e
}

// sizeScale compares extents: by length if most of a network's segments have one,
// and otherwise by their number of segments.
type sizeScale struct {
	byLength                 bool
	sizeField, impactField   string // the JSON fields that jams are ranked by
	sizeColumn, impactColumn string // the headings in a table
}

func sizeScaleFor(net *road.Network) sizeScale {
	known := 0
	for _, metres := range net.Lengths {
		if metres > 0 {
			known++
		}
	}
	if 2*known > net.NumSegments() {
		return sizeScale{true, "length_m", "impact_km_min", "km", "km-min"}
	}
	return sizeScale{false, "size", "segment_minutes", "segments", "segment-min"}
}

func (s sizeScale) compare(a, b extent) int {
	length, size := cmp.Compare(a.metres, b.metres), cmp.Compare(a.size, b.size)
	if s.byLength {
		return cmp.Or(length, size)
	}
	return cmp.Or(size, length)
}

func (e extent) plus(o extent) extent { return extent{e.metres + o.metres, e.size + o.size} }

// roundedOrNil rounds a figure that was made from lengths. It is nil if none of
// them was known.
func roundedOrNil(x float64) *float64 {
	if x == 0 {
		return nil
	}
	return new(rounded(x))
}

func rounded(x float64) float64 { return math.Round(x*1000) / 1000 }
