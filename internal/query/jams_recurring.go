package query

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Recurring is a place where more than one of a period's jams began.
type Recurring struct {
	Place
	Jams           int      `json:"jams"`
	Days           int      `json:"days"` // on which one began
	Impact         *float64 `json:"impact_km_min"`
	SegmentMinutes float64  `json:"segment_minutes"`

	impact extent
}

// recurring ranks places by the impact of the jams that began there. A queue does
// not start on exactly the same segment every day, so jams that began on a segment
// next to the origin of a worse jam are counted with it. seen is sorted, worst first.
func recurring(h *store.History, scale sizeScale, seen []*observedJam) []Recurring {
	net, g, minutes := h.Network(), h.Graph(), h.Settings().Interval.Minutes()
	began := map[road.Segment][]*observedJam{}
	for _, s := range seen {
		if !s.split {
			began[s.Origin] = append(began[s.Origin], s)
		}
	}
	places := []Recurring{}
	for _, s := range seen {
		jams := began[s.Origin]
		if s.split || jams == nil {
			continue
		}
		delete(began, s.Origin)
		for _, u := range g.Adjacent(s.Origin) {
			if opposite := net.From[u] == net.To[s.Origin] && net.To[u] == net.From[s.Origin]; !opposite {
				jams = append(jams, began[u]...)
				delete(began, u)
			}
		}
		if len(jams) < 2 {
			continue
		}
		var impact extent
		days := map[string]bool{}
		for _, jam := range jams {
			impact, days[jam.Start.In(h.Zone()).Format(time.DateOnly)] = impact.plus(jam.impact), true
		}
		places = append(places, Recurring{
			placeOf(net, g, s.Origin), len(jams), len(days),
			roundedOrNil(impact.metres / 1000 * minutes), rounded(float64(impact.size) * minutes), impact,
		})
	}
	slices.SortStableFunc(places, func(a, b Recurring) int {
		return cmp.Or(cmp.Compare(min(b.Days, 2), min(a.Days, 2)), scale.compare(b.impact, a.impact))
	})
	return places
}
