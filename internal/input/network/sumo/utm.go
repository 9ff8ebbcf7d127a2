package sumo

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

var (
	utmZone  = regexp.MustCompile(`\+proj=utm .*\+zone=([1-9]|[1-5]\d|60)\b`)
	utmDatum = regexp.MustCompile(`\+(ellps|datum)=(WGS84|GRS80|NAD83)\b`)
)

// unproject turns coordinates into degrees if they are UTM, which is what
// netconvert makes of a real map. Any others stay on their plane.
func unproject(net *road.Network, location markup.Element, o carto.Options) {
	projection := location.Get("projParameter")
	if net.Space == road.Unplaced || projection == "" || projection == "!" {
		return
	}
	zone := utmZone.FindStringSubmatch(projection)
	offset, err := parsePoint(location.Get("netOffset"))
	lines := append([]orb.LineString{net.Points}, net.Bends...)
	outside := func(line orb.LineString) bool {
		return slices.ContainsFunc(line, func(p orb.Point) bool {
			return math.Abs(p[0]-offset[0]-500e3) > 2e6 || math.Abs(p[1]-offset[1]) > 10e6
		})
	}
	if zone == nil || !utmDatum.MatchString(projection) || err != nil || slices.ContainsFunc(lines, outside) {
		o.Warnf("coordinates stay x and y on a plane, as they cannot be turned into degrees from %s", table.Quote(projection))
		return
	}
	if strings.Contains(projection, "+south") {
		offset[1] += 10e6
	}
	meridian := 6*table.Number(zone[1]) - 183
	for _, line := range lines {
		for i, p := range line {
			line[i] = fromUTM(p[0]-offset[0]-500e3, p[1]-offset[1], meridian)
		}
	}
	net.Space = road.Degrees
}

// fromUTM inverts the transverse Mercator projection of WGS 84 by Krüger's
// series, to the centimetre. It takes metres from the meridian and the equator.
func fromUTM(east, north, meridian float64) orb.Point {
	const (
		n      = 1 / (2*298.257223563 - 1) // the third flattening
		radius = 0.9996 * 6378137 / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
	)
	xi, eta := north/radius, east/radius
	u, v := xi, eta
	for j, beta := range [3]float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
		k := 2 * float64(j+1)
		u -= beta * math.Sin(k*xi) * math.Cosh(k*eta)
		v -= beta * math.Cos(k*xi) * math.Sinh(k*eta)
	}
	conformal := math.Asin(math.Sin(u) / math.Cosh(v))
	lat := conformal
	for j, delta := range [3]float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} {
		lat += delta * math.Sin(2*float64(j+1)*conformal)
	}
	lon := math.Remainder(meridian+math.Atan2(math.Sinh(v), math.Cos(u))*180/math.Pi, 360)
	return orb.Point{math.Round(lon*1e7) / 1e7, math.Round(lat*180/math.Pi*1e7) / 1e7}
}
