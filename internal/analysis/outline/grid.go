// Package outline draws polygons around groups of segments. It lays a grid over the network
// once, and gives each square to the nearest segment. The outline of a group is then the edge of
// its squares, so outlines are valid and never overlap, however the groups interleave. It does no I/O.
package outline

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// These were chosen by looking at maps of Aarhus, Melbourne, Rhine-Neckar and the generated city.
const (
	// A square is a quarter of the median segment, within these numbers of squares along the
	// longer side. With fewer the steps show on a screen; more cost time at every tick.
	squaresPerSegment      = 4
	minSquares, maxSquares = 400, 1000
	// An outline reaches this share of the median segment beyond the outermost roads, within
	// these numbers of squares.
	reachShare         = 0.4
	minReach, maxReach = 3, 12
)

const noSegment road.Segment = -1

// Grid knows the nearest segment to every place near a network's roads. It never changes,
// so it is safe to share.
type Grid struct {
	x, y    axis
	nearest []road.Segment // by square, in rows from the south; noSegment far from the roads and all along the edge
}

// axis divides one coordinate into squares. Their edges and centres are short decimals.
type axis struct {
	squares     int
	start, half float64 // the first edge, and half a square: whole numbers of 1/scale
	scale       float64
}

// newAxis covers low to high, and a margin of squares on either side, with squares of about this size.
func newAxis(low, high, size float64, margin int) axis {
	a := axis{scale: math.Pow10(1 - int(math.Floor(math.Log10(size/2))))}
	a.half = math.Round(size / 2 * a.scale)
	a.start = math.Floor(low*a.scale) - 2*a.half*float64(margin)
	a.squares = int(a.position(high)) + 1 + margin
	return a
}

// position converts a coordinate to squares from the first edge.
func (a axis) position(coordinate float64) float64 {
	return (coordinate*a.scale - a.start) / (2 * a.half)
}

// coordinate converts half squares from the first edge to a coordinate.
func (a axis) coordinate(halves int) float64 { return (a.start + a.half*float64(halves)) / a.scale }

// NewGrid lays a grid over a network. If the network has no extent, the grid gives no outlines.
func NewGrid(net *road.Network) *Grid {
	bound := extent(net)
	east := 1.0 // the length of a unit of x, in units of y
	if net.Space == road.Degrees {
		east = max(math.Cos(bound.Center()[1]*math.Pi/180), 0.01)
	}
	side := max((bound.Max[0]-bound.Min[0])*east, bound.Max[1]-bound.Min[1])
	if !(side > 0) || math.IsInf(side, 0) {
		return &Grid{}
	}
	median := medianSpan(net, east, side)
	size := min(max(median/squaresPerSegment, side/maxSquares), side/minSquares)
	reach := min(max(reachShare*median/size, minReach), maxReach)
	margin := int(reach) + 3
	g := &Grid{x: newAxis(bound.Min[0], bound.Max[0], size/east, margin), y: newAxis(bound.Min[1], bound.Max[1], size, margin)}
	g.nearest = nearestSegments(net, g.x, g.y, bound, reach)
	return g
}

// extent returns the bound of the roads, without stray points such as a node at latitude 0:
// those that lie farther from the middle 96% of the points than twice the size of that part.
func extent(net *road.Network) (bound orb.Bound) {
	var points orb.LineString
	for s := range road.Segment(net.NumSegments()) {
		points = net.AppendLine(points, s)
	}
	if len(points) == 0 {
		return bound
	}
	sorted := make([]float64, len(points))
	for xy := range 2 {
		for i, p := range points {
			sorted[i] = p[xy]
		}
		slices.Sort(sorted)
		cut := len(sorted) / 50
		bound.Min[xy], bound.Max[xy] = sorted[cut], sorted[len(sorted)-1-cut]
	}
	near := bound.Pad(2 * max(bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]))
	for _, p := range points {
		if near.Contains(p) {
			bound = bound.Extend(p)
		}
	}
	return bound
}

// medianSpan returns the median distance between the ends of a segment. If all are point
// sensors, it returns how far apart they would be if they were spread evenly.
func medianSpan(net *road.Network, east, side float64) float64 {
	var spans []float64
	for s := range net.NumSegments() {
		from, to := net.Points[net.From[s]], net.Points[net.To[s]]
		if span := math.Hypot((to[0]-from[0])*east, to[1]-from[1]); span > 0 {
			spans = append(spans, span)
		}
	}
	if len(spans) == 0 {
		return side / math.Sqrt(float64(net.NumSegments()))
	}
	slices.Sort(spans)
	return spans[len(spans)/2]
}
