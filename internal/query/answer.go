package query

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/forecaster"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// About is the first fields of every answer. They say what the levels mean.
type About struct {
	Network   string       `json:"network"`
	Measure   road.Measure `json:"measure"`
	Threshold road.Level   `json:"threshold"` // null if nothing counts as congested
	Note      string       `json:"note,omitempty"`
}

func about(s tracker.Settings) About {
	a := About{Network: s.Name, Measure: s.Measure, Threshold: s.Threshold}
	if s.Measure == road.Volume {
		a.Note = "Levels are load, in vehicles per hour. Counts cannot tell a jam from an empty road."
	}
	return a
}

// addNote adds a sentence to the note.
func (a *About) addNote(format string, args ...any) {
	a.Note = strings.TrimSpace(a.Note + " " + fmt.Sprintf(format, args...))
}

// answer is what a question has found, in the shapes that the formats need.
type answer struct {
	About
	format output.Format // the one that was asked for
	units  output.Units  // of a table
	net    *road.Network // whose segments addRow is given; at first that of the last tick

	forecaster func() *forecaster.Forecaster // that of the history

	page   *Page          // nil for one tick
	json   any            // for JSON
	rows   output.Sheet   // for CSV, GeoJSON and tables; fill it with addRow
	shapes []shape        // what each row is about, for GeoJSON
	tables []output.Sheet // optional: what a table shows in place of rows

	picture    *output.TimeSpace     // what writeExtra draws, for SVG
	writeExtra func(io.Writer) error // writes format, if it is one of the question's ExtraFormats
	tooLarge   error                 // optional: the error for too much GeoJSON, if limit is not the remedy
}

// shape is some segments of one version of the network.
type shape struct {
	net      *road.Network
	segments []road.Segment
	area     orb.MultiPolygon // if it is set, it stands in place of segments
}

// maxGeoJSONLines bounds the segments in one GeoJSON answer, because a line takes
// far more memory than an id. It is a round number, not a measured one.
const maxGeoJSONLines = 1_000_000

func (a *answer) addRow(segments []road.Segment, cells ...any) {
	a.rows.Add(cells...)
	a.shapes = append(a.shapes, shape{net: a.net, segments: segments})
}

// addAreaRow is like addRow, for a row whose geometry is an outline, or nil for none.
func (a *answer) addAreaRow(area orb.MultiPolygon, cells ...any) {
	a.rows.Add(cells...)
	a.shapes = append(a.shapes, shape{net: a.net, area: area})
}

func (a *answer) write(w io.Writer) error {
	switch a.format {
	case output.JSON:
		return json.NewEncoder(w).Encode(a.json)
	case output.Table:
		return a.writeTables(w)
	case output.CSV:
		return output.WriteCSV(w, a.rows.Columns, slices.Values(a.rows.Rows))
	case output.GeoJSON:
		return a.writeGeoJSON(w)
	default:
		return a.writeExtra(w)
	}
}

func (a *answer) writeTables(w io.Writer) error {
	if a.tables == nil {
		a.tables = []output.Sheet{a.rows}
	}
	for i, table := range a.tables {
		if len(table.Rows) == 0 {
			a.tables[i].Columns = nil // show only its title
		} else if column := slices.Index(table.Columns, "level"); column >= 0 && a.Measure == road.Volume {
			table.Columns[column] = "load"
		}
		a.tables[i] = a.tables[i].In(a.units, a.Measure)
	}
	return output.WriteTables(w, append(a.tables, output.Sheet{Title: a.Note})...)
}

// writeGeoJSON writes a feature for each row.
func (a *answer) writeGeoJSON(w io.Writer) error {
	if a.net.Space == road.Unplaced {
		return param.Errorf("format", "geojson needs coordinates, and network %s has none", a.Network)
	}
	lines, largest := 0, a.net.NumSegments()
	for _, s := range a.shapes {
		if s.net.Space != a.net.Space && s.net.Space != road.Unplaced {
			return param.Errorf("format", "geojson has one kind of coordinates, and those of network %s change in this window; ask for each part by itself", a.Network)
		}
		lines, largest = lines+s.lines(), max(largest, s.net.NumSegments())
	}
	if lines > max(maxGeoJSONLines, largest) {
		return cmp.Or(a.tooLarge, param.Errorf("limit", "can be at most %d for geojson on this network", max(maxGeoJSONLines/largest, 1)))
	}
	collection := struct {
		Type string `json:"type"`
		About
		*Page
		Features []output.Feature `json:"features"`
	}{"FeatureCollection", a.About, a.page, make([]output.Feature, len(a.shapes))}
	if a.net.Space == road.Projected {
		collection.addNote(output.ProjectedNote)
	}
	for i, s := range a.shapes {
		collection.Features[i] = output.NewFeature(a.rows.Columns, a.rows.Rows[i], s.geometry())
	}
	return json.NewEncoder(w).Encode(collection)
}

// lines returns the size of a shape, counting a side of its outline as a line.
func (s shape) lines() int {
	lines := len(s.segments)
	for _, polygon := range s.area {
		for _, ring := range polygon {
			lines += len(ring)
		}
	}
	return lines
}

func (s shape) geometry() orb.Geometry {
	if s.area != nil {
		return s.area
	}
	return shapeOf(s.net, s.segments)
}

// shapeOf returns the lines of some segments. If all are point sensors it returns
// their points, since a line of no length is not valid. Without coordinates it returns nil.
func shapeOf(net *road.Network, segments []road.Segment) orb.Geometry {
	var lines orb.MultiLineString
	var points orb.MultiPoint
	for _, s := range segments {
		switch line := slices.Compact(net.AppendLine(nil, s)); {
		case len(line) > 1:
			lines = append(lines, line)
		case len(line) == 1:
			points = append(points, line[0])
		}
	}
	if lines != nil {
		return lines
	} else if points != nil {
		return points
	}
	return nil
}
