// Package projection turns the coordinates of common map projections into WGS 84
// longitude and latitude. The libraries that know more projections need cgo.
package projection

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

const degree = math.Pi / 180

// System is a coordinate system.
type System struct {
	// ToDegrees is nil if the coordinates must stay on their plane.
	ToDegrees func(orb.Point) orb.Point
	Metres    float64 // in one unit of the plane; 0 if not known
	Notice    string  // what the user should know, if anything
}

// inverse returns the longitude east of the central meridian and the latitude, in
// radians, of a point in metres from the false origin.
type inverse func(x, y float64) (lon, lat float64)

// Parse reads a definition in well-known text, as a .prj file or a GeoPackage has it.
func Parse(wkt string) System {
	root := parseWKT(wkt)
	if root != nil && root.keyword == "COMPD_CS" && len(root.children) > 0 {
		root = root.children[0] // the second part is for heights
	}
	if root == nil || root.keyword != "PROJCS" && root.keyword != "GEOGCS" {
		return onPlane(0, "its coordinate system is not in the first version of well-known text")
	}
	geographic, metres := root, 0.0
	if root.keyword == "PROJCS" {
		geographic, metres = root.child("GEOGCS"), root.child("UNIT").number(0)
	}
	spheroid := geographic.child("DATUM").child("SPHEROID")
	e := newEllipsoid(spheroid.number(0), spheroid.number(1))
	if geographic.child("PRIMEM").number(0) != 0 || math.Abs(geographic.child("UNIT").number(0)/degree-1) > 1e-6 || !(e.a > 6e6 && e.a < 7e6 && e.e < 0.1) {
		return onPlane(metres, "its angles are not degrees from Greenwich on an ellipsoid of the Earth")
	}
	toWGS84, notice := datumShift(geographic.child("DATUM"), e)
	if root.keyword == "GEOGCS" {
		return System{func(p orb.Point) orb.Point { return rounded(toWGS84(p[0]*degree, p[1]*degree)) }, 0, notice}
	}
	invert := inverseOf(root, e)
	if invert == nil || !(metres > 0) {
		return onPlane(metres, fmt.Sprintf("its projection, %.60q, is none of transverse Mercator, Lambert and web Mercator", root.child("PROJECTION").name))
	}
	meridian := root.parameter(0, "centralmeridian", "longitudeofcenter", "longitudeoforigin") * degree
	east, north := root.parameter(0, "falseeasting"), root.parameter(0, "falsenorthing")
	return System{func(p orb.Point) orb.Point {
		lon, lat := invert((p[0]-east)*metres, (p[1]-north)*metres)
		return rounded(toWGS84(meridian+lon, lat))
	}, metres, notice}
}

func inverseOf(system *node, e ellipsoid) inverse {
	origin, scale := system.parameter(0, "latitudeoforigin", "latitudeofcenter")*degree, system.parameter(1, "scalefactor")
	switch method := system.child("PROJECTION").name; {
	case method == "transversemercator" || method == "gausskruger":
		return e.transverseMercator(origin, scale)
	case slices.Contains([]string{"lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp"}, method):
		first := system.parameter(origin/degree, "standardparallel1")
		return e.conformalConic(origin, first*degree, system.parameter(first, "standardparallel2")*degree, scale)
	case method == "lambertazimuthalequalarea":
		return e.azimuthalEqualArea(origin)
	case method == "mercatorauxiliarysphere" || strings.Contains(method, "pseudomercator"),
		strings.HasPrefix(method, "mercator") && (strings.Contains(system.name, "pseudomercator") || strings.Contains(system.name, "webmercator")):
		return func(x, y float64) (float64, float64) { return x / e.a, math.Atan(math.Sinh(y / e.a)) }
	}
	return nil
}

func onPlane(metres float64, why string) System {
	return System{Metres: metres, Notice: "coordinates stay x and y on a plane, as " + why + "; for a base map, save the file in EPSG:4326"}
}

// rounded returns degrees to about a centimetre, which are the same on every machine.
func rounded(lon, lat float64) orb.Point {
	return orb.Point{math.Round(math.Remainder(lon/degree, 360)*1e7) / 1e7, math.Round(lat/degree*1e7) / 1e7}
}
