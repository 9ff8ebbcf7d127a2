package carto

import (
	"regexp"
	"slices"

	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// geographic matches the names of systems of longitude and latitude that lie
// within a few metres of WGS 84: itself, NAD83, ETRS89, GDA94, GDA2020,
// NZGD2000, SIRGAS 2000, CGCS2000 and JGD2011.
var geographic = regexp.MustCompile(
	`(?i)^((urn:ogc:def:crs:)?epsg:* ?)?(4326|4269|4258|4283|7844|4167|4674|4490|6668)(\.0)?$|^wgs[ _-]?(19)?84$|crs:?84$|\+proj=longlat`)

// The names of planes whose unit is known. Those in metres are the UTM zones of
// WGS 84, ETRS89, NAD83, GDA94 and GDA2020, and some national grids.
var (
	inMetres = regexp.MustCompile(`(?i)(^|epsg\D*)(32[67][0-6]\d|258[23]\d|269[01]\d|283[45]\d|78[45]\d|27700|2154|2157|28992|2193|3111|2056)$|\+units=m\b`)
	inFeet   = regexp.MustCompile(`(?i)\+units=(us-)?ft\b`)
)

// PlaneUnit returns the unit of a projected coordinate system, or 0.
func PlaneUnit(crs string) Unit {
	switch {
	case inFeet.MatchString(crs):
		return Foot
	case inMetres.MatchString(crs):
		return Metre
	}
	return 0
}

// ResolveSpace changes the space of a network from Projected to Degrees if its
// coordinates are longitudes and latitudes. The name of its coordinate system, crs,
// may be blank.
func ResolveSpace(net *road.Network, crs string, o Options) {
	if net.Space == road.Unplaced || crs != "" && !geographic.MatchString(crs) {
		return
	}
	offGlobe := slices.IndexFunc(net.Points, sites.OffGlobe)
	switch {
	case offGlobe >= 0:
		o.Warnf("node %q at %v is not at a longitude and latitude, so all coordinates are taken as x and y on a plane",
			net.NodeIDs[offGlobe], net.Points[offGlobe])
	case crs == "" && !plausibleAsDegrees(net):
		o.Warnf("as longitude and latitude the nodes would lie too far apart, so they are taken as x and y on a plane; " +
			"if they are degrees, give the crs as 4326")
	default:
		net.Space = road.Degrees
	}
}

// plausibleAsDegrees reports whether the segments are of a plausible length when
// coordinates are read as degrees. Small numbers on a plane are not.
func plausibleAsDegrees(net *road.Network) bool {
	var spans, detours []float64
	for s, length := range net.Lengths {
		span := geo.Distance(net.Points[net.From[s]], net.Points[net.To[s]])
		if span > 0 {
			spans = append(spans, span)
			if length > 0 {
				detours = append(detours, length/span)
			}
		}
	}
	const street, highway = 5e3, 50e3 // metres; generous judgements of the median link in a city and between cities
	switch span := median(spans); {
	case span < street:
		return true
	case len(detours) > 0:
		return median(detours) > 0.5
	default:
		return span < highway
	}
}

// median sorts xs. It returns 0 if there are none.
func median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	slices.Sort(xs)
	return xs[len(xs)/2]
}
