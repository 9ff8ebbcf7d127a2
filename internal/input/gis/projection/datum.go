package projection

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

var wgs84 = newEllipsoid(6378137, 298.257223563)

// shifts are the published Helmert parameters to WGS 84 of older national datums, by a
// part of their names: three shifts in metres, three turns in seconds of arc, and a change
// of scale in parts per million. They are good to a few metres.
var shifts = []struct {
	names      []string
	parameters []float64
}{
	{[]string{"osgb", "ordnancesurveyofgreatbritain"}, []float64{446.448, -125.157, 542.06, 0.15, 0.247, 0.842, -20.489}},
	{[]string{"tm65", "tm75", "geodeticdatumof1965"}, []float64{482.5, -130.6, 564.6, -1.042, -0.214, -0.631, 8.15}},
	{[]string{"hauptdreiecksnetz"}, []float64{598.1, 73.7, 418.2, 0.202, 0.045, -2.455, 6.7}},
	{[]string{"belge1972"}, []float64{-106.8686, 52.2978, -103.7239, 0.3366, -0.457, 1.8422, -1.2747}},
}

// datumShift returns a function from a datum's longitude and latitude to those of WGS 84, in
// radians. Datums on its ellipsoid, such as ETRS89, NAD83 and GDA94, lie within two metres of it.
func datumShift(datum *node, e ellipsoid) (shift func(lon, lat float64) (float64, float64), notice string) {
	helmert := datum.child("TOWGS84")
	for _, known := range shifts {
		if helmert.numbers == nil && slices.ContainsFunc(known.names, func(name string) bool { return strings.Contains(datum.name, name) }) {
			helmert = &node{numbers: known.parameters}
		}
	}
	if helmert.numbers == nil {
		if math.Abs(e.a-wgs84.a) > 1 {
			notice = fmt.Sprintf("its datum, %.60q, is taken as WGS 84, so places may be a few hundred metres off; to mend that, save the file in EPSG:4326", datum.name)
		}
		return func(lon, lat float64) (float64, float64) { return lon, lat }, notice
	}
	const second = degree / 3600
	rx, ry, rz, scale := helmert.number(3)*second, helmert.number(4)*second, helmert.number(5)*second, 1+helmert.number(6)/1e6
	return func(lon, lat float64) (float64, float64) {
		across := e.a * e.parallel(lat)
		x, y, z := across*math.Cos(lon), across*math.Sin(lon), across*(1-e.e*e.e)*math.Tan(lat)
		x, y, z = helmert.number(0)+scale*(x-rz*y+ry*z), helmert.number(1)+scale*(rz*x+y-rx*z), helmert.number(2)+scale*(-ry*x+rx*y+z)
		return math.Atan2(y, x), math.Atan2(z, (1-wgs84.e*wgs84.e)*math.Hypot(x, y)) // the point lies close to the ellipsoid
	}, ""
}
