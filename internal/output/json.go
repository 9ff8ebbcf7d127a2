package output

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"github.com/paulmach/orb"
)

// WriteJSONList writes the object head with one more field, a list of n items.
// Each item is on a line of its own, and only one is in memory at a time. head
// must have at least one field.
func WriteJSONList(w io.Writer, head any, field string, n int, item func(i int) any) error {
	text, err := json.Marshal(head)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, bufferSize)
	fmt.Fprintf(out, "%s,%q:[", text[:len(text)-1], field) // out keeps an error and returns it again
	separator := "\n"
	for i := range n {
		text, err := json.Marshal(item(i))
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "%s%s", separator, text); err != nil {
			return err
		}
		separator = ",\n"
	}
	fmt.Fprint(out, "\n]}\n")
	return out.Flush()
}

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
