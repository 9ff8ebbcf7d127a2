package answer

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Route is the answer about one pair of places.
type Route struct {
	About
	Summary
	Unmeasured float64 `json:"unmeasured"` // the share of its free-flow time that has no level
	Segments   []Step  `json:"segments"`

	line     orb.LineString
	weighted bool // its seconds are the network's own weights
}

// Summary is a route as a whole.
type Summary struct {
	From        Place           `json:"from"`
	To          Place           `json:"to"`
	Seconds     float64         `json:"seconds"`
	FreeSeconds float64         `json:"free_seconds"`
	Length      *float64        `json:"length_m"` // null on a network of weights without lengths
	Jams        []logical.JamID `json:"jams"`
}

// Step is one segment of a route, or the part of it that the route uses.
type Step struct {
	Segment     string         `json:"segment"`
	Road        string         `json:"road"` // empty if not known
	Seconds     float64        `json:"seconds"`
	FreeSeconds float64        `json:"free_seconds"`
	Length      *float64       `json:"length_m"`
	Level       road.Level     `json:"level"`
	Jam         *logical.JamID `json:"jam"`               // null if it is in none
	NewJam      bool           `json:"new_jam,omitempty"` // it is expected to be in a jam that has yet to start
}

// FindRoute returns the route from one place to another.
func FindRoute(v *route.View, from, to Place) (*Route, error) {
	found, err := v.Route(from.found, to.found)
	if errors.Is(err, route.ErrNoRoute) {
		err = fmt.Errorf("%w from %s to %s: no open road leads there", err, from.Given, to.Given)
	}
	if err != nil {
		return nil, err
	}
	net, levels := v.Network(), v.Conditions().Levels
	r := &Route{About: about(v, []Place{from, to}), Segments: []Step{}, weighted: len(net.Costs) > 0}
	r.Summary = Summary{from, to, found.Seconds, found.FreeSeconds, r.length(found.Metres), append([]logical.JamID{}, found.Jams...)}
	share := v.Unmeasured(found.Steps)
	r.Unmeasured, r.Notes = rounded(share, 3), append(r.Notes, route.UnmeasuredNotes(share)...)
	for _, s := range found.Steps {
		step := Step{net.SegmentIDs[s.Segment], net.Names[s.Segment], s.Seconds, s.FreeSeconds, r.length(s.Metres), road.Unknown, nil, r.Forecast.MeetsNewJam(s.Segment)}
		if levels != nil {
			step.Level = levels[s.Segment]
		}
		if s.Jam != 0 {
			step.Jam = &s.Jam
		}
		r.Segments = append(r.Segments, step)
	}
	for _, p := range found.Line {
		r.line = append(r.line, roundedPoint(p))
	}
	if net.Space == road.Projected {
		r.Notes = append(r.Notes, output.ProjectedNote)
	}
	return r, nil
}

func (r *Route) length(metres float64) *float64 {
	if r.weighted && metres == 0 {
		return nil
	}
	return new(rounded(metres, 1))
}

// Write writes the route as a table, CSV, GeoJSON or else JSON. CSV has a row for
// each segment, and no room for About.
func (r *Route) Write(w io.Writer, f output.Format, units output.Units) error {
	if f == output.GeoJSON {
		return r.writeGeoJSON(w)
	}
	return r.write(w, f, units, r, r.title(units), []string{"segment", "road", "seconds", "free_seconds", "length_m", "level", "jam"}, r.rows)
}

func (r *Route) title(units output.Units) string {
	took := func(seconds float64) string {
		if r.weighted {
			return output.Text(seconds)
		}
		return (time.Duration(rounded(seconds, 0)) * time.Second).String()
	}
	title := fmt.Sprintf("From %s to %s %s: %s", output.Printable(r.From.Given), output.Printable(r.To.Given), r.when(), took(r.Seconds))
	if r.Time != nil {
		title += " (" + took(r.FreeSeconds) + " at free flow)"
	}
	if r.Length != nil {
		length, unit := units.Convert(*r.Length/1000, "km")
		title += fmt.Sprintf(", %.2f %s", length, unit)
	}
	if len(r.Jams) > 0 {
		title += ", through jam " + strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Jams), "[]"), " ", ", jam ")
	}
	if i := slices.IndexFunc(r.Segments, func(s Step) bool { return s.NewJam }); i >= 0 {
		title += "; it meets a new jam at segment " + output.Printable(r.Segments[i].Segment)
	}
	return title
}

func (r *Route) rows(yield func([]any) bool) {
	for _, s := range r.Segments {
		if !yield([]any{textCell(s.Segment), textCell(s.Road), s.Seconds, s.FreeSeconds, output.Optional(s.Length), s.Level, output.Optional(s.Jam)}) {
			return
		}
	}
}

func (r *Route) writeGeoJSON(w io.Writer) error {
	if r.line == nil {
		return param.Errorf("format", "geojson needs coordinates, and this route passes nodes that have none")
	}
	type object = map[string]any
	return json.NewEncoder(w).Encode(object{"type": "FeatureCollection", "features": []object{{
		"type": "Feature", "properties": r, "geometry": object{"type": "LineString", "coordinates": r.line},
	}}})
}
