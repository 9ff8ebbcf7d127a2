// Package sites reads the tables that go with a log: where the
// sites are, and which detector lies on which road.
package sites

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Site is a place where traffic is measured: an intersection, or a single sensor.
type Site struct {
	ID    string
	Point orb.Point // road.Nowhere if the file leaves it blank, or gives 0 degrees
}

// The usual names of the columns, best first.
var (
	siteNames = []string{
		"site", "siteid", "siteno", "sitenumber", "nbscatssite", "scatsnumber", "scatssite", "scatsid", "tsc",
		"intersection", "intersectionid", "equipmentid", "station", "stationid",
	}
	sensorNames    = []string{"sensorid", "sensor", "detectorid", "detector", "detid", "nodeid", "id"}
	longitudeNames = []string{"longitude", "lon", "long", "lng", "nblongitude", "wgs84longitude"}
	latitudeNames  = []string{"latitude", "lat", "nblatitude", "wgs84latitude"}
	xNames         = []string{"x", "xcoord", "easting"}
	yNames         = []string{"y", "ycoord", "northing"}
)

// Read returns the sites in a table, in its order. Columns named longitude and
// latitude are degrees; x and y are too, unless a value is off the globe.
func Read(path string, notice func(string)) ([]Site, road.Space, error) {
	file, done, err := open(path, notice)
	if err != nil {
		return nil, road.Unplaced, err
	}
	defer done()
	t, err := table.Read(file, table.Options{IsHeader: func(names []string) bool {
		_, ok := siteColumnsOf(names)
		return ok
	}})
	if err != nil {
		return nil, road.Unplaced, err
	}
	defer t.Close()
	defer t.Warn(notice)
	c, ok := siteColumnsOf(t.Header.Names)
	if !ok {
		return nil, road.Unplaced, t.Header.Errorf("a table of sites needs the columns site, longitude and latitude (or x and y), but this one has %s",
			table.QuoteSome(t.Header.Names))
	}
	var sites []Site
	err = t.Each(func(row table.Row) error {
		site, err := c.read(t, row)
		sites = append(sites, site)
		return err
	})
	if err != nil {
		return nil, road.Unplaced, err
	} else if len(sites) == 0 {
		return nil, road.Unplaced, fmt.Errorf("%s: there are no sites", path)
	}
	if slices.ContainsFunc(sites, func(s Site) bool { return OffGlobe(s.Point) }) {
		return sites, road.Projected, nil
	}
	for i, s := range sites {
		if c.degrees && (s.Point[0] == 0 || s.Point[1] == 0) {
			sites[i].Point = road.Nowhere()
		}
	}
	return sites, road.Degrees, nil
}

type siteColumns struct {
	id, x, y int
	degrees  bool // by their names
}

func siteColumnsOf(names []string) (c siteColumns, ok bool) {
	c = siteColumns{find(names, slices.Concat(siteNames, sensorNames)), find(names, longitudeNames), find(names, latitudeNames), true}
	if c.x == table.Absent || c.y == table.Absent {
		c.x, c.y, c.degrees = find(names, xNames), find(names, yNames), false
	}
	return c, c.id != table.Absent && c.x != table.Absent && c.y != table.Absent
}

func (c siteColumns) read(t *table.Reader, row table.Row) (Site, error) {
	id, x, y := row.Cells[c.id], row.Cells[c.x], row.Cells[c.y]
	site := Site{strings.Clone(id), orb.Point{t.Number(x), t.Number(y)}}
	switch {
	case id == "":
		return site, row.Errorf("the site has no id")
	case x == "" || y == "":
		site.Point = road.Nowhere()
	case !road.Placed(site.Point):
		return site, row.Errorf("%s and %s are not coordinates", table.Quote(x), table.Quote(y))
	case c.degrees && OffGlobe(site.Point):
		return site, row.Errorf("longitude %s and latitude %s are off the globe; check that the columns are not swapped, and name them x and y if they are projected", x, y)
	}
	return site, nil
}

// OffGlobe reports whether a point is beyond the range of longitude and latitude.
func OffGlobe(p orb.Point) bool { return math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 }

// find returns the column with the first of the wanted names that the header
// has, or table.Absent. Only letters and digits count, in either case.
func find(header, wanted []string) int {
	folded := make([]string, len(header))
	for i, name := range header {
		folded[i] = table.LettersAndDigits(name)
	}
	for _, name := range wanted {
		if at := slices.Index(folded, name); at >= 0 {
			return at
		}
	}
	return table.Absent
}
