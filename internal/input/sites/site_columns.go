package sites

import (
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// The usual names of the columns, best first.
var (
	siteNames = []string{
		"site", "siteid", "siteno", "sitenumber", "nbscatssite", "scatsnumber", "scatssite", "scatsid", "tsc",
		"intersection", "intersectionid", "equipmentid", "station", "stationid",
	}
	sensorNames    = []string{"sensorid", "sensor", "detectorid", "detector", "detid", "nodeid", "id"}
	longitudeNames = inWGS84("longitude lon long lng nblongitude longitud longitudine längengrad laengengrad lengtegraad", "länge laenge x")
	latitudeNames  = inWGS84("latitude lat nblatitude latitud latitudine breitengrad breedtegraad", "breite y")
	xNames         = []string{"x", "xcoord", "easting"}
	yNames         = []string{"y", "ycoord", "northing"}
	pointNames     = strings.Fields("geometry wkt thegeom geom point latlon latlong latlng geopoint2d")
)

// inWGS84 returns names of degrees, alone and with the name of their system or unit. The
// ambiguous ones count only with the system.
func inWGS84(plain, ambiguous string) []string {
	names := strings.Fields(plain)
	for _, name := range strings.Fields(plain + " " + ambiguous) {
		names = append(names, "wgs84"+name, name+"wgs84")
	}
	for _, name := range strings.Fields(plain) {
		names = append(names, name+"dd", name+"deg")
	}
	return names
}

type siteColumns struct {
	id, x, y int
	point    int  // holds both coordinates; Absent if there are x and y
	degrees  bool // by their names
	station  stationColumns
}

func siteColumnsOf(names []string, given Columns) siteColumns {
	c := siteColumns{
		id: given.Find(names, "site", slices.Concat(siteNames, sensorNames)), point: table.Absent, station: stationColumnsOf(names, given),
		x: given.Find(names, "longitude", longitudeNames), y: given.Find(names, "latitude", latitudeNames),
		degrees: given["longitude"] == "" && given["latitude"] == "",
	}
	if c.x == table.Absent || c.y == table.Absent {
		c.x, c.y, c.degrees = given.Find(names, "longitude", xNames), given.Find(names, "latitude", yNames), false
	}
	if c.x == table.Absent || c.y == table.Absent {
		c.x, c.y, c.point = table.Absent, table.Absent, find(names, pointNames)
	} else if c.x == c.y {
		c.point = c.x
	}
	return c
}

// placed reports whether the columns say where a site is.
func (c siteColumns) placed() bool {
	return c.x != table.Absent || c.point != table.Absent || c.station.found() && c.station.postmile != table.Absent
}

var (
	wktPoint          = regexp.MustCompile(`(?i)^(?:SRID=\d+;)?POINT ?Z?M? ?\( ?(\S+) ([^\s)]+)[^)]*\)$`)
	latitudeLongitude = regexp.MustCompile(`^\(?([-+.\d]+), ?([-+.\d]+)\)?$`)
)

// read returns the site in a row, without its id.
func (c siteColumns) read(t *table.Reader, row table.Row) (Site, error) {
	x, y := row.Cell(c.x), row.Cell(c.y)
	site := Site{Point: road.Nowhere(), Station: c.station.read(t, row)}
	if cell := row.Cell(c.point); cell != "" {
		if m := wktPoint.FindStringSubmatch(cell); m != nil {
			x, y = m[1], m[2]
		} else if m := latitudeLongitude.FindStringSubmatch(cell); m != nil {
			x, y, c.degrees = m[2], m[1], true
		} else {
			return site, row.Errorf("%s is not a point in WKT, nor a latitude and a longitude", table.Quote(cell))
		}
	}
	if x == "" || y == "" {
		return site, nil
	}
	site.Point = orb.Point{t.Number(x), t.Number(y)}
	switch {
	case !road.Placed(site.Point):
		return site, row.Errorf("%s and %s are not coordinates", table.Quote(x), table.Quote(y))
	case c.degrees && OffGlobe(site.Point):
		return site, row.Errorf("longitude %s and latitude %s are off the globe; check that the columns are not swapped, and name them x and y if they are projected", x, y)
	}
	return site, nil
}
