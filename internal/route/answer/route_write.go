package answer

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
)

// Write writes the route as a table, CSV, GeoJSON or else JSON. CSV has a row for
// each segment, and no room for About.
func (r *Route) Write(w io.Writer, f output.Format) error {
	if f == output.GeoJSON {
		return r.writeGeoJSON(w)
	}
	return r.write(w, f, r, r.title(), []string{"segment", "road", "seconds", "free_seconds", "length_m", "level", "jam"}, r.rows)
}

func (r *Route) title() string {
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
		title += fmt.Sprintf(", %.2f km", *r.Length/1000)
	}
	if len(r.Jams) > 0 {
		title += ", through jam " + strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Jams), "[]"), " ", ", jam ")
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
