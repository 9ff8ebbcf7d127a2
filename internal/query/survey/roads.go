package survey

import (
	"context"
	"slices"

	"github.com/tailback/tailback/internal/analysis/performance"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Roads returns some segments of a period as they last were in it, with the free speeds that
// a survey gives them. It reads no other segment.
func Roads(ctx context.Context, h *store.History, p *period.Period, segments []road.Segment) (roads []performance.Road, err error) {
	s := &survey{history: h, reader: newReader(h.Settings(), h.Measures()), net: p.Network(), from: p.From()}
	_, s.end, _ = h.Span()
	s.versions = period.Versions(h, s.from, s.end)
	ids := make([]string, len(segments))
	for i, segment := range segments {
		ids[i] = s.net.SegmentIDs[segment]
	}
	if slices.ContainsFunc(ids, s.lacksFreeSpeed) {
		if s.latest, s.learnt, err = h.FreeSpeeds(); err != nil {
			return nil, err
		}
	}
	speeds, err := s.freeSpeeds(ctx, ids)
	for i, speed := range speeds {
		r, _ := s.roadOf(s.net, segments[i], speed)
		roads = append(roads, r)
	}
	return roads, err
}
