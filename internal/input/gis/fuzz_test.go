package gis

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/gis/projection"
	"github.com/tailback/tailback/internal/input/gis/sqlite"
	"github.com/tailback/tailback/internal/testkit/need"
)

// The fuzz targets check that nothing panics, and that no file gives more than it has bytes for.

func FuzzShapefile(f *testing.F) {
	read := func(name string) []byte {
		content, err := os.ReadFile(need.Source(f, "internal/cli/testdata/cases/roads/"+name))
		if err != nil {
			f.Fatal(err)
		}
		return content
	}
	f.Add(read("roads.shp"), read("roads.dbf"))
	f.Fuzz(func(t *testing.T, shapes, rows []byte) {
		points := 0
		_, _ = readShapefile(bytes.NewReader(shapes), bytes.NewReader(rows), "", func(f feature) error {
			for _, line := range f.lines {
				points += len(line)
			}
			return nil
		})
		if 16*points > len(shapes) {
			t.Errorf("%d points from %d bytes", points, len(shapes))
		}
	})
}

// oneTable returns an SQLite file of two pages, whose table t has one row with a blob.
func oneTable(blob []byte) []byte {
	const size = 512
	leaf := func(page []byte, header int, record []byte) {
		at := size - len(record) - 2
		copy(page[header:], []byte{13, 0, 0, 0, 1, 0, 0, 0, byte(at >> 8), byte(at)})
		copy(page[at:], append([]byte{byte(len(record)), 7}, record...))
	}
	const sql = "CREATE TABLE t (fid INTEGER PRIMARY KEY, geom BLOB)"
	file := make([]byte, 2*size)
	copy(file, sqlite.Signature+"\x02\x00")
	leaf(file, 100, append([]byte{6, 13 + 2*5, 13 + 2, 13 + 2, 1, byte(13 + 2*len(sql))}, "tablett\x02"+sql...))
	leaf(file[size:], 0, append([]byte{3, 0, byte(12 + 2*len(blob))}, blob...))
	return file
}

func readTable(file []byte) (features []string, err error) {
	db, err := sqlite.Open(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	err = eachRow(db, "t", "geom", func(f feature) error {
		features = append(features, fmt.Sprint(f.properties, f.lines))
		return nil
	})
	return features, err
}

func FuzzGeoPackage(f *testing.F) {
	line, _ := binary.Append([]byte("GP\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x02"), binary.BigEndian, []float64{1, 2, 3, 4})
	if got, err := readTable(oneTable(line)); err != nil || !slices.Equal(got, []string{"map[fid:7] [[[1 2] [3 4]]]"}) {
		f.Fatalf("the seed gives %q, %v", got, err)
	}
	f.Add(oneTable(line))
	f.Fuzz(func(t *testing.T, file []byte) {
		if features, _ := readTable(file); len(features) > len(file) {
			t.Errorf("%d features from %d bytes", len(features), len(file))
		}
	})
}

func FuzzProjection(f *testing.F) {
	f.Add(`PROJCS["x",GEOGCS["y",DATUM["z",SPHEROID["s",6378137,298.257]],PRIMEM["g",0],UNIT["d",0.0174532925199433]],` +
		`PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",9],UNIT["m",1]]`)
	f.Fuzz(func(t *testing.T, wkt string) {
		switch system := projection.Parse(wkt); {
		case system.ToDegrees == nil && system.Notice == "":
			t.Error("coordinates stay on their plane in silence")
		case system.ToDegrees != nil && math.Abs(system.ToDegrees(orb.Point{1, 2})[0]) > 180:
			t.Error("a longitude is off the globe")
		}
	})
}
