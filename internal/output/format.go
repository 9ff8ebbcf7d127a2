package output

// Format is a way to write an answer.
type Format string

// The formats.
const (
	Table   Format = "table"
	JSON    Format = "json"
	CSV     Format = "csv"
	GeoJSON Format = "geojson"
	DOT     Format = "dot"
)

// ContentType returns the format's media type, or "" if there is no such format.
func (f Format) ContentType() string {
	return map[Format]string{
		Table: "text/plain; charset=utf-8", JSON: "application/json",
		CSV: "text/csv; charset=utf-8", GeoJSON: "application/geo+json", DOT: "text/vnd.graphviz; charset=utf-8",
	}[f]
}
