package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/gis/projection"
)

// Esri describes the features that an ArcGIS server gives in JSON.
type Esri struct {
	// WKT defines their coordinate system. It is empty if there is none, or if Code is not known.
	WKT  string
	Code int
	// X, Y and Paths are the columns of the geometry, or Absent.
	X, Y, Paths int
	// Attributes gives the name of each attribute by its column.
	Attributes map[int]string

	latestCode int
	partial    bool
}

// note takes a value of the file that is in no array.
func (e *Esri) note(path, value string) {
	switch path {
	case "spatialReference.wkid":
		e.Code, _ = strconv.Atoi(value) // what is no number names no system
	case "spatialReference.latestWkid":
		e.latestCode, _ = strconv.Atoi(value)
	case "spatialReference.wkt":
		e.WKT = cellOf(value)
	case "exceededTransferLimit":
		e.partial = value == "true"
	}
}

func (a *records) isEsri() bool {
	return a.path == "features" && slices.ContainsFunc(a.keys, func(k key) bool { return k.within == "attributes." })
}

// readEsri reads features as records. Points gain a longitude and a latitude, if their
// coordinate system is known and no attribute has such a name.
func (f jsonFile) readEsri(a *records, o Options) (*Reader, error) {
	e := *f.esri
	e.Code = cmp.Or(e.latestCode, e.Code)
	e.WKT = cmp.Or(e.WKT, projection.WKTOf(e.Code))
	geometry := func(name string) int { return slices.Index(a.keys, key{"geometry.", name}) }
	e.X, e.Y, e.Paths = geometry("x"), geometry("y"), geometry("paths")
	e.Attributes = map[int]string{}
	for at, k := range a.keys {
		if k.within == "attributes." {
			e.Attributes[at] = k.name
		}
	}
	toDegrees := projection.Parse(e.WKT).ToDegrees
	if e.X == Absent || e.Y == Absent || slices.ContainsFunc(a.keys, func(k key) bool {
		return slices.Contains([]string{"lat", "latitude", "lon", "long", "lng", "longitude"}, LettersAndDigits(k.name))
	}) {
		toDegrees = nil
	}
	r, err := newReader(f.Name, format{name: "Esri JSON", open: func() (cursor, error) {
		rows, err := f.open(a)
		if err != nil || toDegrees == nil {
			return rows, err
		}
		return &placingCursor{cursor: rows, x: e.X, y: e.Y, toDegrees: toDegrees}, nil
	}}, o)
	if err != nil {
		return nil, err
	}
	r.Esri = &e
	if e.partial {
		r.warnings.addf("%s: the server gave only some of the features (exceededTransferLimit); fetch the rest with resultOffset", f.Name)
	}
	return r, nil
}

// placingCursor adds a longitude and a latitude to each row.
type placingCursor struct {
	cursor
	x, y      int
	toDegrees func(orb.Point) orb.Point
	cells     []string // nil before the header
}

func (c *placingCursor) next() (Row, error) {
	row, err := c.cursor.next()
	if err != nil {
		return row, err
	}
	longitude, latitude := "longitude", "latitude"
	if c.cells != nil {
		longitude, latitude = "", ""
		if p := c.toDegrees(orb.Point{Number(row.Cells[c.x]), Number(row.Cells[c.y])}); !math.IsNaN(p[0] + p[1]) {
			longitude, latitude = strconv.FormatFloat(p[0], 'f', -1, 64), strconv.FormatFloat(p[1], 'f', -1, 64)
		}
	}
	c.cells = append(append(c.cells[:0], row.Cells...), longitude, latitude)
	return Row{row.Place, c.cells}, nil
}
