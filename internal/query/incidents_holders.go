package query

import (
	"fmt"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// holders gives the incident that holds a segment in one tick.
type holders map[road.Segment]*incidents.Incident

func holdersIn(tick incidents.Tick) holders {
	held := holders{}
	for i, in := range tick.Alive {
		for _, s := range in.Segments {
			held[s] = &tick.Alive[i]
		}
	}
	return held
}

func holdersAt(h *store.History, t time.Time) (holders, error) {
	for tick, err := range h.IncidentTicks(t, t) {
		return holdersIn(tick.Tick), err
	}
	return holders{}, nil
}

// worstIn returns the most severe incident that holds any of the segments, the oldest if
// several are as severe, or 0 if there is none.
func (h holders) worstIn(segments []road.Segment) incidents.ID {
	var worst incidents.Incident
	for _, s := range segments {
		if in := h[s]; in != nil && (in.Severity > worst.Severity || in.Severity == worst.Severity && in.ID < worst.ID) {
			worst = *in
		}
	}
	return worst.ID
}

// addTo adds to ids the incidents that hold any of the segments, unless it has them.
func (h holders) addTo(ids []incidents.ID, segments []road.Segment) []incidents.ID {
	if len(h) == 0 {
		return ids
	}
	for _, s := range segments {
		if in := h[s]; in != nil && !slices.Contains(ids, in.ID) {
			ids = append(ids, in.ID)
		}
	}
	return ids
}

// patternText writes a pattern for a table, with the incidents that make it unusual.
func patternText(pattern string, ids []incidents.ID) string {
	const most = 3 // keeps the column narrow
	switch {
	case len(ids) == 0:
		return pattern
	case len(ids) == 1:
		return fmt.Sprintf("%s (incident %d)", pattern, ids[0])
	case len(ids) <= most:
		return fmt.Sprintf("%s (incidents %s)", pattern, spaced(ids))
	}
	return fmt.Sprintf("%s (incidents %s and %d more)", pattern, spaced(ids[:most]), len(ids)-most)
}
