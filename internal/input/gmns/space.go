package gmns

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/road"
)

// geographic matches the names of systems of longitude and latitude that lie
// within a few metres of WGS 84: itself, NAD83, ETRS89, GDA94, GDA2020,
// NZGD2000, SIRGAS 2000, CGCS2000 and JGD2011.
var geographic = regexp.MustCompile(
	`(?i)^(epsg:* ?)?(4326|4269|4258|4283|7844|4167|4674|4490|6668)(\.0)?$|^wgs[ _-]?(19)?84$|crs:?84$|\+proj=longlat`)

// settleSpace makes a placed network's space Degrees if it really is.
func settleSpace(net *road.Network, crs string, notice func(string)) {
	if net.Space == road.Unplaced || crs != "" && !geographic.MatchString(crs) {
		return
	}
	offGlobe := slices.IndexFunc(net.Points, func(p orb.Point) bool { return math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 })
	switch {
	case offGlobe >= 0:
		notice(fmt.Sprintf("node %q at %v is not at a longitude and latitude, so all coordinates are taken as x and y on a plane",
			net.NodeIDs[offGlobe], net.Points[offGlobe]))
	case crs == "" && !spansLikeRoads(net):
		notice("as longitude and latitude the nodes would lie too far apart, so they are taken as x and y on a plane; " +
			"if they are degrees, give crs 4326 in config.csv")
	default:
		net.Space = road.Degrees
	}
}

// spansLikeRoads reports whether the segments are of a believable length when
// coordinates are read as degrees. Small numbers on a plane are not.
func spansLikeRoads(net *road.Network) bool {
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
	const street, highway = 5e3, 50e3 // metres
	switch span := median(spans); {
	case span < street:
		return true
	case len(detours) > 0:
		return median(detours) > 0.5
	default:
		return span < highway
	}
}

// doubt tells of what is allowed but is likely to be a mistake.
func doubt(net *road.Network, notice func(string)) {
	if typical := median(slices.Clone(net.Lengths)); typical > 100e3 {
		notice(fmt.Sprintf("the typical link is %.0f km long; check long_length in config.csv", typical/1000))
	}
	unplaced, first := 0, ""
	for node, p := range slices.Backward(net.Points) {
		if !road.Placed(p) {
			unplaced, first = unplaced+1, net.NodeIDs[node]
		}
	}
	if unplaced > 0 && net.Space != road.Unplaced {
		notice(fmt.Sprintf("node.csv gives no coordinates for %d of %d nodes, such as %q", unplaced, net.NumNodes(), first))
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
