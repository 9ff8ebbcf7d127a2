package output

import "github.com/paulmach/orb"

// ProjectedNote warns the reader of coordinates that are not the degrees that
// GeoJSON normally has.
const ProjectedNote = "Coordinates are the network's own, not longitude and latitude."

// Feature is a GeoJSON feature.
type Feature struct {
	Type       string         `json:"type"`
	Properties map[string]any `json:"properties"`
	Geometry   *geometry      `json:"geometry"`
}

type geometry struct {
	Type        string       `json:"type"`
	Coordinates orb.Geometry `json:"coordinates"`
}

// NewFeature returns a feature with a property for each column. Cells should not
// be lists or objects, so that each becomes a column in a GIS. shape may be nil.
func NewFeature(columns []string, cells []any, shape orb.Geometry) Feature {
	f := Feature{Type: "Feature", Properties: map[string]any{}}
	for i, column := range columns {
		f.Properties[column] = cells[i]
	}
	if shape != nil {
		f.Geometry = &geometry{shape.GeoJSONType(), shape}
	}
	return f
}
