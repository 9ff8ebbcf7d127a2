package query

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/bottlenecks"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// markSuspects compares the readings of some bottlenecks with those of their neighbours on the road.
func markSuspects(ctx context.Context, h *store.History, ticks *period.Period, to time.Time, places []*bottlenecks.Bottleneck) error {
	if len(places) == 0 {
		return nil
	}
	net, g := ticks.Network(), ticks.Graph()
	var segments []road.Segment
	groups := make([][2]int, len(places)) // in segments: each place, and then its neighbours
	for i, b := range places {
		neighbours := g.Adjacent(b.Segment)
		if !heading.Undirected(net, g, b.Segment) {
			neighbours = slices.DeleteFunc([]road.Segment{heading.Behind(net, g, b.Segment), heading.Ahead(net, g, b.Segment)},
				func(s road.Segment) bool { return s == heading.None })
		}
		groups[i] = [2]int{len(segments), len(segments) + 1 + len(neighbours)}
		segments = append(append(segments, b.Segment), neighbours...)
	}
	slowness, err := readSlowness(ctx, h, segmentIDs(net, segments), ticks.From(), to)
	if err != nil {
		return err
	}
	for i, b := range places {
		group := slowness[groups[i][0]:groups[i][1]]
		b.Suspect = bottlenecks.Suspect(group[0], group[1:], h.Settings().Interval)
	}
	return nil
}

func readSlowness(ctx context.Context, h *store.History, ids []string, from, to time.Time) ([]bottlenecks.Slowness, error) {
	settings, slowness := h.Settings(), make([]bottlenecks.Slowness, len(ids))
	for part, err := range h.Series(ids, from, to) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for i, series := range part.Segments {
			if series == nil {
				continue
			}
			values := series.Values[settings.Measure]
			for tick, level := range series.Levels {
				heldOver := values != nil && part.HasValues[tick] && math.IsNaN(values[tick])
				if level.Known() && !heldOver {
					slowness[i].Add(part.Times[tick], settings.Congested(level))
				}
			}
		}
	}
	return slowness, nil
}
