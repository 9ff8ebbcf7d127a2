// Package gis reads shapefiles, GeoPackages and Esri JSON. It gives their lines as GeoJSON and
// their points as a table, in degrees where it can, so that the usual readers and flags apply.
package gis

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/gis/projection"
	"github.com/tailback/tailback/internal/input/gis/sqlite"
	"github.com/tailback/tailback/internal/input/source"
)

// Kind is the geometry that is wanted.
type Kind string

// The kinds.
const (
	Lines  Kind = "lines"
	Points Kind = "points"
)

// Layer is the features of a shapefile, or of one table of a GeoPackage. Close it when done.
type Layer struct {
	Name   string // for messages
	Format string

	kind    Kind   // "" for any other geometry
	wkt     string // its coordinate system, if it names one
	notices []string
	each    func(visit func(feature) error) error
	close   func()
}

// feature has a point, lines, or neither. Its map may be reused.
type feature struct {
	properties map[string]any
	point      *orb.Point
	lines      orb.MultiLineString
}

// Find returns the one layer of this kind in a file, folder or zip, or nil if path holds no
// shapefile and no GeoPackage. FILE#NAME chooses among several.
func Find(path string, kind Kind) (*Layer, error) {
	file, chosen := path, ""
	if at := strings.LastIndex(path, "#"); at >= 0 && !exists(path) {
		file, chosen = path[:at], path[at+1:]
	}
	if info, err := os.Stat(file); err != nil || !info.IsDir() && !info.Mode().IsRegular() {
		return nil, nil //nolint:nilerr // the usual readers report it, and a pipe can be read only once
	}
	set, err := source.Expand(withCompanions(file), nil)
	if err != nil {
		return nil, err
	}
	var copies []io.Closer
	closeAll := func() {
		for _, c := range copies {
			_ = c.Close()
		}
		set.Close()
	}
	all, err := layersOf(set.Files, &copies)
	var layer *Layer
	if err == nil && len(all) > 0 {
		layer, err = choose(file, all, kind, chosen)
	}
	if layer == nil {
		closeAll()
		return nil, err
	}
	layer.close = closeAll
	return layer, nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func layersOf(files []source.File, copies *[]io.Closer) (all []*Layer, err error) {
	for _, f := range files {
		var more []*Layer
		switch head := firstBytes(f); {
		case strings.HasPrefix(head, shapeSignature) && !strings.EqualFold(filepath.Ext(f.Name), ".shx"):
			more, err = shapefileLayers(f, head, files)
		case strings.HasPrefix(head, sqlite.Signature):
			more, err = packageLayers(f, copies)
		case isEsri(f):
			more = esriLayers(f)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		all = append(all, more...)
	}
	return all, nil
}

// firstBytes returns nothing for a file that is shorter than either format's header.
func firstBytes(f source.File) string {
	r, err := f.Open()
	if err != nil {
		return ""
	}
	defer r.Close()
	head := make([]byte, shapeHeaderSize)
	if _, err := io.ReadFull(r, head); err != nil {
		return ""
	}
	return string(head)
}

func choose(path string, all []*Layer, kind Kind, chosen string) (*Layer, error) {
	var names, listed []string
	var layer *Layer
	for _, l := range all {
		name := stem(filepath.Base(l.Name))
		if _, table, ok := strings.Cut(filepath.Base(l.Name), "#"); ok {
			name = table
		}
		listed = append(listed, fmt.Sprintf("%.60q (%s)", name, cmp.Or(l.kind, "neither lines nor points")))
		if l.kind == kind && (chosen == "" || chosen == name) {
			layer, names = l, append(names, name)
		}
	}
	switch len(names) {
	case 0:
		return nil, fmt.Errorf("%s has no such layer of %s; it has %s", path, kind, strings.Join(listed, ", "))
	case 1:
		return layer, nil
	}
	return nil, fmt.Errorf("%s has several layers of %s, %q; name one, as in '%[1]s#%[4]s'", path, kind, names, names[0])
}

// Close removes any temporary copies.
func (l *Layer) Close() { l.close() }

// Notices returns what was guessed. It is complete once the File has been read.
func (l *Layer) Notices() []string {
	if notice := l.system().Notice; notice != "" {
		return append(slices.Clip(l.notices), notice)
	}
	return l.notices
}

func (l *Layer) system() projection.System {
	if l.wkt == "" {
		return projection.System{}
	}
	return projection.Parse(l.wkt)
}

// File returns the layer as text, which is made as it is read: GeoJSON for lines, and JSON
// records with longitude and latitude, or x and y, for points.
func (l *Layer) File() source.File {
	return source.Generated(l.Name, func(w io.Writer) error {
		system, out := l.system(), bufio.NewWriter(w)
		start, end := "[", "]"
		if l.kind == Lines {
			start, end = fmt.Sprintf(`{"type":"FeatureCollection","crs":{"properties":{"name":%q}},"features":[`, l.crsName(system)), "]}"
		}
		_, _ = out.WriteString(start) // Flush reports any failure
		count, separator := 0, ""
		err := l.each(func(f feature) error {
			count++
			text, err := json.Marshal(l.record(f, system))
			if err != nil {
				return fmt.Errorf("feature %d has coordinates that are not in its coordinate system", count)
			}
			_, err = fmt.Fprintf(out, "%s%s", separator, text)
			separator = ",\n"
			return err
		})
		if err != nil {
			return err
		}
		_, _ = out.WriteString(end)
		return out.Flush()
	})
}

// crsName says to the reader of GeoJSON what the coordinates are, or is empty if it must guess.
func (l *Layer) crsName(system projection.System) string {
	switch {
	case system.ToDegrees != nil:
		return "EPSG:4326"
	case system.Metres == 1:
		return "+units=m"
	case math.Abs(system.Metres-0.3048) < 1e-5:
		return "+units=ft"
	case l.wkt != "":
		return "a plane"
	}
	return ""
}

func (l *Layer) record(f feature, system projection.System) any {
	x, y, convert := "longitude", "latitude", system.ToDegrees
	if convert == nil {
		x, y, convert = "x", "y", func(p orb.Point) orb.Point { return p }
	}
	if l.kind == Points {
		// The geometry counts, whatever the columns say: they are often left behind by an edit.
		maps.DeleteFunc(f.properties, func(name string, _ any) bool { return coordinateName.MatchString(name) })
		f.properties[x], f.properties[y] = nil, nil
		if f.point != nil {
			at := convert(*f.point)
			f.properties[x], f.properties[y] = at[0], at[1]
		}
		return f.properties
	}
	var geometry any
	for _, line := range f.lines {
		for i, p := range line {
			line[i] = convert(p)
		}
		geometry = map[string]any{"type": "MultiLineString", "coordinates": f.lines}
	}
	return map[string]any{"type": "Feature", "properties": f.properties, "geometry": geometry}
}

var coordinateName = regexp.MustCompile(`(?i)^(x|y|lat|latitude|lon|lng|long|longitude)$`)
