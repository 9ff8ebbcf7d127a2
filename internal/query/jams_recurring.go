package query

import (
	"cmp"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/query/period"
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
func recurring(h *store.History, scale sizeScale, p Page, seen []*observedJam) []Recurring {
	from := p.From
	for _, s := range seen {
		if !s.split && s.Start.Before(from) {
			from = s.Start // its origin may have been removed before the period
		}
	}
	ticks := period.New(h, from, p.To)
	net, g, minutes := ticks.Network(), ticks.Graph(), h.Settings().Interval.Minutes()
	began := map[road.Segment][]*observedJam{}
	for _, s := range seen {
		if !s.split {
			origin := ticks.Segment(s.Start, s.Origin)
			began[origin] = append(began[origin], s)
		}
	}
	places := []Recurring{}
	for _, s := range seen {
		if s.split {
			continue
		}
		origin := ticks.Segment(s.Start, s.Origin)
		jams := began[origin]
		if jams == nil {
			continue
		}
		delete(began, origin)
		for _, u := range g.Adjacent(origin) {
			if opposite := net.From[u] == net.To[origin] && net.To[u] == net.From[origin]; !opposite {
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
		// A place has its name at the end of the period, or else the one that it had.
		named, segment := ticks.Last(), origin
		if ticks.Removed(origin) {
			named, segment = h.RoadsAt(s.Start), s.Origin
		}
		places = append(places, Recurring{
			placeOf(named.Network(), named.Graph(), segment), len(jams), len(days),
			roundedOrNil(impact.metres / 1000 * minutes), rounded(float64(impact.size) * minutes), impact,
		})
	}
	slices.SortStableFunc(places, func(a, b Recurring) int {
		return cmp.Or(cmp.Compare(min(b.Days, 2), min(a.Days, 2)), scale.compare(b.impact, a.impact))
	})
	return places
}
