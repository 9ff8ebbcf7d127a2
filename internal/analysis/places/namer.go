package places

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/road"
)

// maxLetters bounds the roads in a name. It is a judgement: two ordinary street names, or
// about three seconds of speech.
const maxLetters = 44

const unnamed = -1

// namer names the partitions of one network. It never changes, so it is safe to share.
type namer struct {
	net   *road.Network
	roads []string // short names, the road with most weight first

	// By segment.
	roadOf    []int32     // its position in roads, or unnamed
	weights   []float64   // its length × lanes × free speed, so that main roads count for more
	positions []orb.Point // from the middle of the network, in units of its radius
}

// newNamer ranks the roads of a network.
func newNamer(net *road.Network) *namer {
	n := &namer{net: net, roadOf: make([]int32, net.NumSegments()), weights: make([]float64, net.NumSegments()), positions: positions(net)}
	usualLength, usualSpeed := medianKnown(net.Lengths), medianKnown(net.FreeSpeeds)
	short, totals := map[string]string{}, map[string]float64{}
	for s, name := range net.Names {
		if _, seen := short[name]; !seen {
			short[name] = shortName(name)
		}
		n.weights[s] = cmp.Or(net.Lengths[s], usualLength) * float64(max(net.Lanes[s], 1)) * cmp.Or(net.FreeSpeeds[s], usualSpeed)
		totals[short[name]] += n.weights[s]
	}
	delete(totals, "")
	n.roads = slices.SortedFunc(maps.Keys(totals), func(a, b string) int { return cmp.Or(cmp.Compare(totals[b], totals[a]), cmp.Compare(a, b)) })
	ranks := map[string]int32{"": unnamed}
	for rank, name := range n.roads {
		ranks[name] = int32(rank)
	}
	for s, name := range net.Names {
		n.roadOf[s] = ranks[short[name]]
	}
	return n
}

// detail matches what follows the road in a name such as "High St, Main Rd to Park Rd" or "High St (A1)".
var detail = regexp.MustCompile(`(?i)(\s*[,;(]| - | (between|from) ).*`)

// shortName returns a road's name without its direction or the stretch that is meant, and at most maxLetters long.
func shortName(name string) string {
	name = strings.Join(strings.Fields(name), " ")
	name = naming.Unsigned(cmp.Or(detail.ReplaceAllString(name, ""), name))
	if letters := []rune(name); len(letters) > maxLetters {
		name = string(letters[:maxLetters])
		if space := strings.LastIndexByte(name, ' '); space > 0 {
			name = name[:space]
		}
	}
	return name
}

// medianKnown returns the median of the values above 0, or 1 if there is none.
func medianKnown(values []float64) float64 {
	return cmp.Or(median(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) })), 1)
}

// median sorts values. It returns 0 if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// positions returns where each segment lies from the middle of the network, in units of the
// network's radius. Both are medians, so a stray node does not move them.
func positions(net *road.Network) []orb.Point {
	points := make([]orb.Point, net.NumSegments())
	var xs, ys, distances []float64
	for s := range points {
		from, to := net.Points[net.From[s]], net.Points[net.To[s]]
		points[s] = orb.Point{(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}
		if road.Placed(points[s]) {
			xs, ys = append(xs, points[s][0]), append(ys, points[s][1])
		}
	}
	x, y, east := median(xs), median(ys), 1.0
	if net.Space == road.Degrees {
		east = math.Cos(y * math.Pi / 180)
	}
	for s, p := range points {
		points[s] = orb.Point{(p[0] - x) * east, p[1] - y}
		distances = append(distances, math.Hypot(points[s][0], points[s][1]))
	}
	radius := medianKnown(distances)
	for s, p := range points {
		points[s] = orb.Point{p[0] / radius, p[1] / radius}
	}
	return points
}
