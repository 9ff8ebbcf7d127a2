// Package answer asks a route.View what users ask, in their words, and writes the
// answers. It knows nothing of flags or of HTTP.
package answer

import (
	"fmt"
	"math"
	"time"

	"github.com/tailback/tailback/internal/query"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// About opens every answer.
type About struct {
	Time        *time.Time   `json:"time"` // of the tick; null at free flow
	Method      route.Method `json:"method"`
	Approximate bool         `json:"approximate"`
	Notes       []string     `json:"notes,omitempty"`
}

func about(v *route.View, places []Place) About {
	a := About{Method: v.Method(), Approximate: v.Method().Approximate(), Notes: v.Notes()}
	if t := v.Conditions().Time; !t.IsZero() {
		a.Time = &t
	}
	for _, p := range places {
		if p.Distance > farFromRoad {
			a.Notes = append(a.Notes, fmt.Sprintf("%s was moved %.0f m to a usable road.", p.Given, p.Distance))
		}
	}
	return a
}

func (a About) when() string {
	if a.Time == nil {
		return "at free flow"
	}
	return "at " + a.Time.Format(time.RFC3339Nano)
}

// Tick returns the conditions of the latest tick at or before a time, or of the last
// tick if at is empty.
func Tick(h *store.History, at string) (route.Conditions, error) {
	t, err := query.Moment(h, query.Request{At: at})
	if err != nil {
		return route.Conditions{}, err
	}
	tick, err := h.At(t)
	if err != nil {
		return route.Conditions{}, err
	}
	s := h.Settings()
	return route.Conditions{Time: tick.Time.In(h.Zone()), Measure: s.Measure, Threshold: s.Threshold, Levels: tick.Levels, Jams: tick.Jams.Alive}, nil
}

// Avoid returns the segments with these ids.
func Avoid(net *road.Network, ids []string) ([]road.Segment, error) {
	segments := make([]road.Segment, len(ids))
	for i, id := range ids {
		var ok bool
		if segments[i], ok = net.Segment(id); !ok {
			return nil, mistake("avoid", "the network has no segment %q; give one id at a time", id)
		}
	}
	return segments, nil
}

func mistake(name, format string, args ...any) error {
	return &query.ParameterError{Name: name, Reason: fmt.Sprintf(format, args...)}
}

func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}
