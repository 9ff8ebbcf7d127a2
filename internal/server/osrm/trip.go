package osrm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// cost is what a route, a leg or a step takes. Its weight is its duration.
type cost struct {
	Distance float64 `json:"distance"`
	Duration float64 `json:"duration"`
	Weight   float64 `json:"weight"`
}

func newCost(metres, seconds float64) cost {
	return cost{tenths(metres), tenths(seconds), tenths(seconds)}
}

// totals describe a route or a leg. Only the fields of cost are OSRM's.
type totals struct {
	cost
	FreeFlowDuration float64         `json:"free_flow_duration"`
	Jams             []logical.JamID `json:"jams"`
}

func sum(routes ...route.Route) totals {
	var metres, seconds, free float64
	jams := []logical.JamID{}
	for _, r := range routes {
		metres, seconds, free = metres+r.Metres, seconds+r.Seconds, free+r.FreeSeconds
		for _, id := range r.Jams {
			if !slices.Contains(jams, id) {
				jams = append(jams, id)
			}
		}
	}
	return totals{newCost(metres, seconds), tenths(free), jams}
}

// trip is OSRM's route object: a leg from each coordinate to the next.
type trip struct {
	totals
	Unmeasured float64 `json:"unmeasured,omitzero"` // the share of its free-flow time that has no level
	WeightName string  `json:"weight_name"`
	Geometry   any     `json:"geometry,omitempty"`
	Legs       []leg   `json:"legs"`
}

type leg struct {
	totals
	Summary    string         `json:"summary"`
	Steps      []step         `json:"steps"`
	Annotation map[string]any `json:"annotation,omitempty"`
	Segments   []string       `json:"segments"`
}

func (r *Request) trip(v *route.View, places []route.Place) (trip, error) {
	var routes []route.Route
	var legs []leg
	var pieces []piece
	var steps []route.Step
	for i, from := range places[:len(places)-1] {
		found, err := v.Route(from, places[i+1])
		if errors.Is(err, route.ErrNoRoute) {
			return trip{}, &Error{Code: NoRoute, Reason: fmt.Sprintf("no road leads from coordinate %d to coordinate %d", i, i+1)}
		} else if err != nil {
			return trip{}, err
		}
		steps = append(steps, found.Steps...)
		cut := cutRoute(v.Network(), from, found)
		routes, legs, pieces = append(routes, found), append(legs, r.leg(v.Network(), found, cut)), append(pieces, cut...)
	}
	whole := trip{totals: sum(routes...), WeightName: "duration", Legs: legs, Unmeasured: math.Ceil(v.Unmeasured(steps)*1000) / 1000}
	switch line := lineOf(pieces); r.overview {
	case "full":
		whole.Geometry = r.geometry(line)
	case "simplified": // to about a pixel, when the route fills a screen
		box := line.Bound()
		pixel := max(box.Right()-box.Left(), box.Top()-box.Bottom()) / 1000
		whole.Geometry = r.geometry(simplify.DouglasPeucker(pixel).LineString(line))
	}
	return whole, nil
}

func (r *Request) leg(net *road.Network, found route.Route, pieces []piece) leg {
	l := leg{totals: sum(found), Steps: []step{}, Annotation: r.annotate(pieces), Segments: []string{}}
	for _, s := range found.Steps {
		l.Segments = append(l.Segments, net.SegmentIDs[s.Segment])
	}
	if r.steps {
		l.Steps, l.Summary = r.directions(net, pieces), summary(pieces)
	}
	return l
}

// summary names the two roads that a leg follows longest, in the order it meets them.
func summary(pieces []piece) string {
	var names []string
	metres := map[string]float64{}
	for _, p := range pieces {
		if _, met := metres[p.name]; !met && p.name != "" {
			names = append(names, p.name)
		}
		metres[p.name] += p.metres
	}
	longest := slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return cmp.Compare(metres[b], metres[a]) })
	longest = longest[:min(2, len(longest))]
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return !slices.Contains(longest, name) }), ", ")
}

// annotate has an entry for each piece, except for nodes, which has one for each point.
func (r *Request) annotate(pieces []piece) map[string]any {
	if len(r.annotations) == 0 {
		return nil
	}
	var seconds, metres, speeds []float64
	nodes := []int64{pieces[0].nodes[0]}
	for _, p := range pieces {
		speed := 0.0
		if p.seconds > 0 {
			speed = tenths(p.metres / p.seconds)
		}
		seconds, metres = append(seconds, math.Round(p.seconds*1e3)/1e3), append(metres, math.Round(p.metres*1e3)/1e3)
		speeds, nodes = append(speeds, speed), append(nodes, p.nodes[1])
	}
	columns := map[string]any{
		"duration": seconds, "weight": seconds, "distance": metres, "speed": speeds, "nodes": nodes, "datasources": make([]int, len(pieces)),
	}
	maps.DeleteFunc(columns, func(name string, _ any) bool { return !r.wants(name) })
	if r.wants("datasources") {
		columns["metadata"] = map[string][]string{"datasource_names": {"tailback"}}
	}
	return columns
}

func lineOf(pieces []piece) orb.LineString {
	line := orb.LineString{pieces[0].from}
	for _, p := range pieces {
		line = append(line, p.to)
	}
	return line
}
