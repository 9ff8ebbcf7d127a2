package query

import (
	"cmp"
	"math"

	"github.com/tailback/tailback/internal/analysis/incidents"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// The patterns of a jam or a queue.
const (
	patternUsual   = "usual"
	patternUnusual = "unusual"
	patternUnknown = "unknown"
)

// readPatterns gives each queue of the scene's tick its pattern and its incident.
func (s *queueScene) readPatterns(h *store.History, list []Queue) error {
	members := []road.Segment{}
	for _, q := range list {
		members = append(members, q.members...)
	}
	usual, err := h.Typical(s.net, members).At(s.tick.Time)
	if err != nil {
		return err
	}
	holders, err := holdersAt(h, s.tick.Time)
	if err != nil {
		return err
	}
	compare, next := h.TypicalOptions().Comparer(), road.Segment(0)
	for i := range list {
		var votes patternVotes
		for _, segment := range list[i].members {
			if value := s.trackedValue(segment); !math.IsNaN(value) && s.tick.Levels[segment].Known() {
				allowed := usual.Allowed(next)
				votes.add(allowed.Known(), compare.WorseThanUsual(value, allowed))
			}
			next++
		}
		list[i].Pattern = votes.pattern()
		if id := holders.worstIn(list[i].members); id != 0 {
			list[i].Pattern, list[i].Incident = patternUnusual, &id
		}
	}
	return nil
}

// trackedValue returns the value that a segment's level and typical come from, or NaN.
func (s *queueScene) trackedValue(segment road.Segment) float64 {
	stored := func(m road.Measure) float64 { return s.values.Of(m, segment) }
	if s.settings.Measure != road.Density {
		return stored(s.settings.Measure)
	}
	return values.Shown(road.Density, stored, cmp.Or(s.settings.CountPeriod, s.settings.Interval), s.net.Lanes[segment]) // it may be derived
}

// patternVotes counts the segments of a queue that have a reading, those of them that have
// a typical, and those of them that are worse than usual.
type patternVotes struct{ read, known, worse int }

func (v *patternVotes) add(known, worse bool) {
	v.read++
	if known {
		v.known++
	}
	if worse {
		v.worse++
	}
}

func (v patternVotes) pattern() string {
	switch {
	case v.known == 0 || 2*v.known < v.read:
		return patternUnknown
	case 2*v.worse > v.known:
		return patternUnusual
	}
	return patternUsual
}

func (q Queue) patternText() string {
	if q.Incident == nil {
		return q.Pattern
	}
	return patternText(q.Pattern, []incidents.ID{*q.Incident})
}
