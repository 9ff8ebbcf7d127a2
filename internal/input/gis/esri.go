package gis

import (
	"encoding/json"
	"fmt"
	"regexp"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

var esriFeatures = regexp.MustCompile(`"geometryType"\s*:\s*"esriGeometry|"features"\s*:\s*\[\s*\{\s*("attributes"\s*:|"geometry"\s*:\s*\{\s*"(x|paths)")`)

func isEsri(f source.File) bool {
	head, _ := f.Head() // the usual readers report a file that cannot be read
	return esriFeatures.MatchString(head)
}

// esriLayers returns the layer of a file of Esri JSON, if its features have points or paths.
// Any other is left to the reader of tables.
func esriLayers(f source.File) []*Layer {
	t, err := table.Read(f, table.Options{})
	if err != nil {
		return nil
	}
	t.Close()
	e := t.Esri
	if e == nil || e.Paths == table.Absent && (e.X == table.Absent || e.Y == table.Absent) {
		return nil
	}
	l := &Layer{Name: f.Name, Format: t.Format, kind: Points, wkt: e.WKT, notices: t.Warnings()}
	if e.Paths != table.Absent {
		l.kind = Lines
	}
	if e.WKT == "" && e.Code != 0 {
		l.notices = append(l.notices, fmt.Sprintf("its coordinate system, %d, is not known, so coordinates are taken as they are; "+
			"for a base map, ask the server for outSR=4326", e.Code))
	}
	l.each = func(visit func(feature) error) error { return eachEsriFeature(f, visit) }
	return []*Layer{l}
}

func eachEsriFeature(f source.File, visit func(feature) error) error {
	t, err := table.Read(f, table.Options{})
	if err != nil {
		return err
	}
	defer t.Close()
	return t.Each(func(row table.Row) error {
		e := t.Esri
		ft := feature{properties: map[string]any{}}
		for at, name := range e.Attributes {
			ft.properties[name] = row.Cells[at]
		}
		if paths := row.Cell(e.Paths); paths != "" {
			ft.lines = linesOf(paths)
			if ft.lines == nil && paths != "[]" {
				return row.Errorf("the feature's paths are not lines")
			}
		} else if x, y := row.Cell(e.X), row.Cell(e.Y); x != "" && x != "NaN" {
			ft.point = &orb.Point{table.Number(x), table.Number(y)}
		}
		return visit(ft)
	})
}

// linesOf returns nil unless every position has two numbers. Heights and measures are dropped.
func linesOf(paths string) (lines orb.MultiLineString) {
	var parts [][][]*float64 // pointers tell null from 0
	if json.Unmarshal([]byte(paths), &parts) != nil {
		return nil
	}
	for _, part := range parts {
		var line orb.LineString
		for _, p := range part {
			if len(p) < 2 || p[0] == nil || p[1] == nil {
				return nil
			}
			line = append(line, orb.Point{*p[0], *p[1]})
		}
		lines = append(lines, line)
	}
	return lines
}
