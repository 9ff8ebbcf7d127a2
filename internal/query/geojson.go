package query

import (
	"encoding/json"
	"io"
	"slices"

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
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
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
		if _, ranked := a.json.(JamsPeriod); ranked {
			return mistake("top", "these jams cover more than the %d lines that geojson holds; ask for fewer", mostDrawn)
		}
		return mistake("limit", "can be at most %d for geojson on this network", max(mostDrawn/a.net.NumSegments(), 1))
	}
	collection := featureCollection{Type: "FeatureCollection", About: a.About, Page: a.Page, Features: []feature{}}
	if a.net.Space == road.Projected {
		collection.remark("Coordinates are the network's own, not longitude and latitude.")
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
	var points orb.MultiPoint // of point sensors: a line of no length is not valid
	for _, s := range r.segments {
		switch line := slices.Compact(a.net.AppendLine(nil, s)); {
		case len(line) > 1:
			lines = append(lines, line)
		case len(line) == 1:
			points = append(points, line[0])
		}
	}
	if lines != nil {
		f.Geometry = &geometry{"MultiLineString", lines}
	} else if points != nil {
		f.Geometry = &geometry{"MultiPoint", points}
	}
	return f
}
