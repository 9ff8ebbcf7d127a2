package query

import (
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
)

// A jam is growing or shrinking if it has changed by more than trendShare in
// trendSpan, or in one tick if that is longer. Both were set by judgement, and
// were not fitted to data.
const (
	trendSpan  = 10 * time.Minute
	trendShare = 0.1
)

// findTrends compares the jams of the tick at now with what they were a little
// earlier. One that has started since then has grown from nothing.
func findTrends(h *store.History, scale sizeScale, now time.Time, seen []*observedJam) error {
	before := map[logical.JamID]extent{}
	for tick, err := range h.JamTicks(now.Add(-max(trendSpan, h.Settings().Interval)), now) {
		if err != nil {
			return err
		}
		for _, jam := range tick.Alive {
			before[jam.ID] = extentOf(h.Network(), jam.Segments)
		}
		break
	}
	for _, s := range seen {
		was, is := float64(before[s.ID].size), float64(s.extent.size)
		if scale.byLength && s.extent.metres > 0 {
			was, is = before[s.ID].metres, s.extent.metres
		}
		switch {
		case is > was*(1+trendShare) || !s.Start.Before(now):
			s.trend = "growing"
		case is < was*(1-trendShare):
			s.trend = "shrinking"
		default:
			s.trend = "steady"
		}
	}
	return nil
}
