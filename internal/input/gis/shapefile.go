package gis

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/source"
)

// The format is read here because that takes little code, streams from a zip, and trusts
// none of the file's lengths.
const (
	shapeSignature  = "\x00\x00\x27\x0a"
	shapeHeaderSize = 100
	maxShape        = 64 << 20 // bytes
)

var errCutShort = errors.New("the file is damaged or cut short")

// shapeKinds are by a type's last digit. The tens say whether it has heights or measures.
var shapeKinds = map[uint32]Kind{1: Points, 3: Lines}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

// withCompanions returns the path of a .shp file with those that go with it, and any other path alone.
func withCompanions(path string) []string {
	paths := []string{path}
	if !strings.EqualFold(filepath.Ext(path), ".shp") {
		return paths
	}
	for _, extension := range []string{".dbf", ".prj", ".cpg"} {
		spellings := []string{stem(path) + extension, stem(path) + strings.ToUpper(extension)}
		if i := slices.IndexFunc(spellings, exists); i >= 0 {
			paths = append(paths, spellings[i])
		}
	}
	return paths
}

func shapefileLayers(shapes source.File, header string, files []source.File) ([]*Layer, error) {
	companion := func(extension string) (f source.File, text string, found bool) {
		i := slices.IndexFunc(files, func(f source.File) bool { return strings.EqualFold(f.Name, stem(shapes.Name)+extension) })
		if i < 0 {
			return f, "", false
		}
		text, _ = files[i].Head() // one that cannot be read says nothing
		return files[i], strings.TrimSpace(text), true
	}
	l := &Layer{Name: shapes.Name, Format: "shapefile"}
	if kind := binary.LittleEndian.Uint32([]byte(header[32:])); kind < 30 {
		l.kind = shapeKinds[kind%10]
	}
	_, l.wkt, _ = companion(".prj")
	_, codePage, _ := companion(".cpg")
	attributes, _, found := companion(".dbf")
	l.each = func(visit func(feature) error) error {
		if !found {
			return fmt.Errorf("its attributes, %s.dbf, are missing; keep the files of a shapefile together", stem(shapes.Name))
		}
		geometry, err := shapes.Open()
		if err != nil {
			return err
		}
		defer geometry.Close()
		rows, err := attributes.Open()
		if err != nil {
			return err
		}
		defer rows.Close()
		guessed, err := readShapefile(bufio.NewReader(geometry), bufio.NewReader(rows), codePage, visit)
		if guessed {
			l.notices = []string{"its text is not UTF-8 and no .cpg file names its code page, so it is read as Windows-1252"}
		}
		return err
	}
	return []*Layer{l}, nil
}

// readShapefile pairs each shape with the row at its position. It reports whether it had to
// guess a code page.
func readShapefile(shapes, rows io.Reader, codePage string, visit func(feature) error) (guessed bool, err error) {
	table, err := openDBF(rows, codePage)
	if err != nil {
		return false, fmt.Errorf("its .dbf: %w", err)
	}
	if _, err := io.CopyN(io.Discard, shapes, shapeHeaderSize); err != nil {
		return false, errCutShort
	}
	var content bytes.Buffer
	for n := range table.rows {
		var f feature
		var deleted bool
		if f.properties, deleted, err = table.next(); err == nil {
			err = f.readShape(shapes, &content)
		}
		if err != nil {
			return table.guessed, fmt.Errorf("feature %d: %w", n+1, err)
		}
		if !deleted {
			if err := visit(f); err != nil {
				return table.guessed, err
			}
		}
	}
	if n, _ := io.CopyN(io.Discard, shapes, 8); n == 8 {
		return table.guessed, fmt.Errorf("it has more shapes than the %d rows of its .dbf", table.rows)
	}
	return table.guessed, nil
}

func (f *feature) readShape(shapes io.Reader, content *bytes.Buffer) error {
	var header [8]byte // its number, and its length in pairs of bytes
	if _, err := io.ReadFull(shapes, header[:]); err != nil {
		return errCutShort
	}
	size := 2 * int64(binary.BigEndian.Uint32(header[4:]))
	if size > maxShape {
		return fmt.Errorf("it is longer than the limit of %d MB", maxShape>>20)
	}
	content.Reset()
	if _, err := io.CopyN(content, shapes, size); err != nil {
		return errCutShort
	}
	r := numbers{rest: content.Bytes(), order: binary.LittleEndian}
	switch shapeKinds[r.uint32()%10] {
	case Points:
		f.point = new(r.point(0))
	case Lines:
		r.take(32) // its bounding box
		parts, points := r.uint32(), r.uint32()
		starts := numbers{rest: r.take(4 * int64(parts)), order: r.order}
		for from := starts.uint32(); parts > 0 && !r.failed; parts-- {
			to := points
			if parts > 1 {
				to = starts.uint32()
			}
			f.lines, from = append(f.lines, r.line(to-from, 0)), to
		}
	}
	if r.failed {
		return errCutShort
	}
	return nil
}

// numbers reads binary geometry. After a failure it returns zeros.
type numbers struct {
	rest   []byte
	order  binary.ByteOrder
	failed bool
}

// take returns nil if there are not so many bytes.
func (r *numbers) take(n int64) (b []byte) {
	if n > int64(len(r.rest)) {
		r.rest, r.failed = nil, true
		return nil
	}
	b, r.rest = r.rest[:n], r.rest[n:]
	return b
}

func (r *numbers) uint32() uint32 {
	if b := r.take(4); b != nil {
		return r.order.Uint32(b)
	}
	return 0
}

// point reads x and y, and skips extra coordinates, such as a height.
func (r *numbers) point(extra int64) orb.Point {
	if b := r.take(16 + 8*extra); b != nil {
		return orb.Point{math.Float64frombits(r.order.Uint64(b)), math.Float64frombits(r.order.Uint64(b[8:]))}
	}
	return orb.Point{}
}

func (r *numbers) line(points uint32, extra int64) (line orb.LineString) {
	for ; points > 0 && !r.failed; points-- {
		line = append(line, r.point(extra))
	}
	return line
}
