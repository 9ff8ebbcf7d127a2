package query

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// mostDrawn bounds the lines in one answer, which weigh far more than ids.
const mostDrawn = 1_000_000

type featureCollection struct {
	Type string `json:"type"`
	About
	*Page
	Features []feature `json:"features"`
}

type feature struct {
	Type       string         `json:"type"`
	Properties map[string]any `json:"properties"`
	Geometry   *geometry      `json:"geometry"` // null if no segment has coordinates
}

type geometry struct {
	Type        string              `json:"type"`
	Coordinates orb.MultiLineString `json:"coordinates"`
}

// writeGeoJSON writes a feature for each row.
func (a *Answer) writeGeoJSON(w io.Writer) error {
	if a.net.Space == road.Unplaced {
		return mistake("format", "geojson needs coordinates, and network %s has none", a.About.Network)
	}
	lines := 0
	for _, row := range a.sheet.rows {
		lines += len(row.segments)
	}
	if lines > max(mostDrawn, a.net.NumSegments()) {
		return mistake("limit", "can be at most %d for geojson on this network", max(mostDrawn/a.net.NumSegments(), 1))
	}
	collection := featureCollection{Type: "FeatureCollection", About: a.About, Page: a.Page}
	if a.net.Space == road.Projected {
		collection.Note = strings.TrimSpace(collection.Note + " Coordinates are the network's own, not longitude and latitude.")
	}
	for _, row := range a.sheet.rows {
		collection.Features = append(collection.Features, a.feature(row))
	}
	return json.NewEncoder(w).Encode(collection)
}

func (a *Answer) feature(r row) feature {
	f := feature{Type: "Feature", Properties: map[string]any{}}
	for i, column := range a.sheet.columns {
		f.Properties[column] = r.cells[i]
	}
	var lines orb.MultiLineString
	for _, s := range r.segments {
		if line := a.net.AppendLine(nil, s); line != nil {
			lines = append(lines, line)
		}
	}
	if lines != nil {
		f.Geometry = &geometry{"MultiLineString", lines}
	}
	return f
}
