package answer

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/query"
)

// Write writes the route as a table, CSV, GeoJSON or else JSON. CSV has a row for
// each segment, and no room for About.
func (r *Route) Write(w io.Writer, f query.Format) error {
	switch f {
	case query.Table:
		return writeTable(w, r.title(), r.rows, r.Notes)
	case query.CSV:
		return writeCSV(w, r.rows)
	case query.GeoJSON:
		return r.writeGeoJSON(w)
	default:
		return json.NewEncoder(w).Encode(r)
	}
}

func (r *Route) title() string {
	took := func(seconds float64) string {
		if r.weighted {
			return number(seconds)
		}
		return (time.Duration(rounded(seconds, 0)) * time.Second).String()
	}
	title := fmt.Sprintf("From %s to %s %s: %s", printable(r.From.Given), printable(r.To.Given), r.when(), took(r.Seconds))
	if r.Time != nil {
		title += " (" + took(r.FreeSeconds) + " at free flow)"
	}
	if r.Length != nil {
		title += fmt.Sprintf(", %.2f km", *r.Length/1000)
	}
	if len(r.Jams) > 0 {
		title += ", through jam " + strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Jams), "[]"), " ", ", jam ")
	}
	return title
}

func (r *Route) rows(yield func([]string) bool) {
	if !yield([]string{"segment", "road", "seconds", "free_seconds", "length_m", "level", "jam"}) {
		return
	}
	for _, s := range r.Segments {
		jam := ""
		if s.Jam != nil {
			jam = fmt.Sprint(*s.Jam)
		}
		if !yield([]string{s.Segment, s.Road, number(s.Seconds), number(s.FreeSeconds), optional(s.Length), s.Level.String(), jam}) {
			return
		}
	}
}

func (r *Route) writeGeoJSON(w io.Writer) error {
	if r.line == nil {
		return mistake("format", "geojson needs coordinates, and this route passes nodes that have none")
	}
	type object = map[string]any
	return json.NewEncoder(w).Encode(object{"type": "FeatureCollection", "features": []object{{
		"type": "Feature", "properties": r, "geometry": object{"type": "LineString", "coordinates": r.line},
	}}})
}
