package osrm

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

// Answer is the body of a response, with the fields of one service.
type Answer struct {
	Code     string          `json:"code"`
	Tick     *time.Time      `json:"tick"`
	Forecast *route.Forecast `json:"forecast,omitempty"`
	Notes    []string        `json:"notes,omitempty"`

	Routes    []trip     `json:"routes,omitempty"`
	Waypoints []waypoint `json:"waypoints,omitempty"`

	Durations    [][]*float64 `json:"durations,omitempty"`
	Distances    [][]*float64 `json:"distances,omitempty"`
	Sources      []waypoint   `json:"sources,omitempty"`
	Destinations []waypoint   `json:"destinations,omitempty"`
}

type waypoint struct {
	Name     string    `json:"name"`
	Location orb.Point `json:"location"`
	Distance float64   `json:"distance"`
	Hint     *string   `json:"hint,omitempty"` // empty, for the clients that need the field
}

// Answer computes the answer. An *Error means that the request is at fault.
func (r *Request) Answer(v *route.View) (*Answer, error) {
	places, err := r.snap(v)
	if err != nil {
		return nil, err
	}
	a := &Answer{Code: "Ok", Forecast: v.Conditions().Forecast, Notes: v.Notes()}
	if tick := v.Conditions().Time; !tick.IsZero() {
		a.Tick = &tick
	}
	if r.service == Table {
		return a, r.fillTable(a, v, pick(places, r.sources), pick(places, r.destinations))
	}
	found, err := r.trip(v, places)
	a.Notes = append(a.Notes, route.UnmeasuredNotes(found.Unmeasured)...)
	a.Routes, a.Waypoints = []trip{found}, r.waypoints(v.Network(), places)
	return a, err
}

func (r *Request) snap(v *route.View) ([]route.Place, error) {
	places := make([]route.Place, len(r.points))
	for i, p := range r.points {
		if v.Network().Space == road.Degrees && (math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90) {
			return nil, invalid("coordinates", "%g,%g is not on Earth; longitude comes first", p[0], p[1])
		}
		var err error
		places[i], err = v.Snap(p, r.radiuses[i])
		if errors.Is(err, route.ErrNoSegment) {
			return nil, &Error{Code: NoSegment, Reason: fmt.Sprintf("coordinate %d: %v", i, err),
				Message: fmt.Sprint("Could not find a matching segment for coordinate ", i)}
		} else if err != nil {
			return nil, err
		}
	}
	return places, nil
}

func (r *Request) waypoints(net *road.Network, places []route.Place) []waypoint {
	if r.skipWaypoints {
		return nil
	}
	list := make([]waypoint, len(places))
	for i, p := range places {
		list[i] = waypoint{Name: net.Names[p.Segment], Location: location(p.Point), Distance: tenths(p.Distance)}
		if r.hints {
			list[i].Hint = new("")
		}
	}
	return list
}

func (r *Request) fillTable(a *Answer, v *route.View, from, to []route.Place) error {
	table, err := v.Table(from, to, r.wants("distance"))
	if err != nil {
		return err
	}
	if r.wants("duration") {
		a.Durations = withNulls(table.Seconds)
	}
	if r.wants("distance") {
		a.Distances = withNulls(table.Metres)
	}
	a.Sources, a.Destinations = r.waypoints(v.Network(), from), r.waypoints(v.Network(), to)
	return nil
}

func pick(places []route.Place, positions []int) []route.Place {
	picked := make([]route.Place, len(positions))
	for i, at := range positions {
		picked[i] = places[at]
	}
	return picked
}

// withNulls rounds a table, and has nil where there is no way.
func withNulls(table [][]float64) [][]*float64 {
	rows := make([][]*float64, len(table))
	for i, row := range table {
		rows[i] = make([]*float64, len(row))
		for j, x := range row {
			if !math.IsNaN(x) {
				rows[i][j] = new(tenths(x))
			}
		}
	}
	return rows
}
