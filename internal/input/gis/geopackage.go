package gis

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/gis/sqlite"
	"github.com/tailback/tailback/internal/input/source"
)

// packageLayers lists the tables of a GeoPackage that have geometry. It adds to copies what
// must stay open while they are read.
func packageLayers(f source.File, copies *[]io.Closer) (layers []*Layer, err error) {
	if info, err := os.Stat(f.Name + "-wal"); err == nil && info.Size() > 0 {
		return nil, errors.New("another program has it open, and its latest changes are in the -wal file beside it; close that program first")
	}
	stored, closer, err := f.RandomAccess()
	if err != nil {
		return nil, err
	}
	*copies = append(*copies, closer)
	db, err := sqlite.Open(stored, stored.Size())
	if err != nil {
		return nil, err
	}
	systems := map[string]string{}
	err = db.Each("gpkg_spatial_ref_sys", func(row map[string]any) error {
		if wkt, _ := row["definition"].(string); wkt != "undefined" {
			systems[fmt.Sprint(row["srs_id"])] = wkt
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("this SQLite database cannot be read as a GeoPackage: %w", err)
	}
	err = db.Each("gpkg_geometry_columns", func(row map[string]any) error {
		table, column := fmt.Sprint(row["table_name"]), fmt.Sprint(row["column_name"])
		l := &Layer{Name: f.Name + "#" + table, Format: "GeoPackage", wkt: systems[fmt.Sprint(row["srs_id"])]}
		l.each = func(visit func(feature) error) error { return eachRow(db, table, column, visit) }
		layers = append(layers, l)
		return nil
	})
	for _, l := range layers {
		err = cmp.Or(err, l.findKind())
	}
	return layers, err
}

var errFound = errors.New("found")

// findKind goes by the first geometry, since many tables declare only GEOMETRY.
func (l *Layer) findKind() error {
	looked := 0
	err := l.each(func(f feature) error {
		if f.point != nil {
			l.kind = Points
		} else if f.lines != nil {
			l.kind = Lines
		}
		looked++
		if l.kind != "" || looked == 1000 {
			return errFound
		}
		return nil
	})
	if errors.Is(err, errFound) || errors.Is(err, sqlite.ErrNoTable) { // a view is no layer that can be read
		return nil
	}
	return err
}

func eachRow(db *sqlite.DB, table, column string, visit func(feature) error) error {
	count := 0
	return db.Each(table, func(row map[string]any) error {
		count++
		f := feature{properties: row}
		for name, value := range row {
			switch v := value.(type) {
			case []byte:
				delete(row, name)
				if strings.EqualFold(name, column) && !f.readBlob(v) {
					return fmt.Errorf("feature %d: its geometry is damaged", count)
				}
			case float64:
				row[name] = strconv.FormatFloat(v, 'f', -1, 64)
			}
		}
		return visit(f)
	})
}

// readBlob reads a GeoPackage's header and the well-known binary after it.
func (f *feature) readBlob(blob []byte) (ok bool) {
	const emptyFlag = 0x10
	if len(blob) < 8 || string(blob[:2]) != "GP" {
		return false
	}
	r := numbers{rest: blob[8:]}
	r.take([8]int64{0, 32, 48, 48, 64}[blob[3]>>1&7]) // its bounding box
	if blob[3]&emptyFlag == 0 {
		f.readWKB(&r, true)
	}
	return !r.failed
}

// readWKB leaves out polygons, curves, and all but the first of several points.
func (f *feature) readWKB(r *numbers, outermost bool) {
	const point, line, points, lines = 1, 2, 4, 5
	r.order = binary.BigEndian
	if order := r.take(1); order != nil && order[0] == 1 {
		r.order = binary.LittleEndian
	}
	kind := r.uint32()
	extra := int64(kind/1000+1) / 2 // 1000 adds a height, 2000 a measure, and 3000 both
	switch kind % 1000 {
	case point:
		f.point = cmp.Or(f.point, new(r.point(extra)))
	case line:
		f.lines = append(f.lines, r.line(r.uint32(), extra))
	case points, lines:
		for parts := r.uint32(); outermost && parts > 0 && !r.failed; parts-- {
			f.readWKB(r, false)
		}
	}
}
