package join

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// These values are judgements, and were not fitted to data.
const (
	// maxTurn is the most degrees between an approach and its segment. Directions come in
	// steps of 45°, so less would reject a road that lies one step off. Towards 90°, the
	// cross street would match.
	maxTurn = 50
	// directionLength is how many metres at a segment's end give its direction. Much less
	// follows the curve of a slip lane, and much more follows bends far from the
	// intersection.
	directionLength = 100
	// maxIDDistance is the metres from a site beyond which an equal id is taken for a
	// coincidence. Less would reject true matches that have rough coordinates, and more
	// would accept unrelated numbers.
	maxIDDistance = 1000
	// atNodeDistance is the metres within which a single sensor is at a node: about half
	// an intersection's width. With more, a sensor on one road would be given all the
	// roads that enter the node.
	atNodeDistance = 15
	// sameRoadDistance is the metres within which two segments are equally near, as the
	// two directions of a road are. With much more, a separate carriageway would match
	// too.
	sameRoadDistance = 1
)

// snap matches the unmatched detectors by the coordinates of their sites.
func (m *matcher) snap(detectors []detector, unmatched []int, matches []match, measure road.Measure) {
	places := map[string]orb.Point{}
	for _, i := range unmatched {
		if _, found := m.near[detectors[i].site]; !found {
			places[detectors[i].site] = detectors[i].place
		}
	}
	m.findNear(places)
	for _, i := range unmatched {
		d := detectors[i]
		switch near := m.near[d.site]; {
		case len(near) > 0 && (d.space == m.net.Space || m.net.Space == road.Projected):
			matches[i] = match{ByPlace, m.snapOne(d, m.plane.Flatten(d.place), near, measure), noSuchSide}
		case d.space == m.net.Space:
			matches[i].reason = tooFar
		default:
			matches[i].reason = otherSpace
		}
	}
}

// findNear notes the segments near some sites. It takes a pass over the whole network.
func (m *matcher) findNear(places map[string]orb.Point) {
	if len(places) == 0 {
		return
	}
	names := slices.Sorted(maps.Keys(places))
	points := make([]orb.Point, len(names))
	for i, site := range names {
		points[i] = m.plane.Flatten(places[site])
	}
	for i, near := range m.segmentsNear(points) {
		m.near[names[i]] = near
	}
}

// segmentsNear returns the segments within the snap distance of each place,
// nearest first.
func (m *matcher) segmentsNear(places []orb.Point) [][]candidate {
	index, near := sites.NewIndex(places), make([][]candidate, len(places))
	for s := range road.Segment(m.net.NumSegments()) {
		line := m.line(s)
		if len(line) == 0 {
			continue
		}
		for _, n := range index.Within(line.Bound().Pad(m.options.SnapDistance)) {
			if d := planar.DistanceFrom(line, places[n]); d <= m.options.SnapDistance {
				near[n] = append(near[n], candidate{segment: s, turn: 180, distance: d})
			}
		}
	}
	for _, candidates := range near {
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
	}
	return near
}

// snapOne joins a site of several detectors to the nearest node, and a lone sensor
// or a site with no node near to the nearest road.
func (m *matcher) snapOne(d detector, at orb.Point, near []candidate, measure road.Measure) []candidate {
	within := m.options.SnapDistance
	if !d.partOfSite {
		within = min(within, atNodeDistance)
	}
	var candidates []candidate
	if node, distance := m.nearestNode(at, near); distance <= within {
		candidates = m.intoNode(node, d.sides())
		for i := range candidates {
			candidates[i].distance = distance
		}
	}
	if len(candidates) == 0 {
		candidates = m.onNearestRoad(at, near, d.sides())
	}
	// Two stations on one road count the same vehicles, so only the nearer is
	// used. Other measures can be combined.
	for i := range candidates {
		if measure != road.Volume {
			candidates[i].distance = 0
		}
	}
	return candidates
}

func (m *matcher) nearestNode(at orb.Point, near []candidate) (nearest road.Node, least float64) {
	least = math.Inf(1)
	for _, c := range near {
		node := m.net.To[c.segment]
		if d := planar.Distance(at, m.plane.Flatten(m.net.Points[node])); d < least {
			nearest, least = node, d
		}
	}
	return nearest, least
}

// onNearestRoad returns the nearest road: both its directions, unless sides are given.
func (m *matcher) onNearestRoad(at orb.Point, near []candidate, sides []float64) []candidate {
	var candidates []candidate
	for _, c := range near {
		if len(candidates) > 0 && c.distance > candidates[0].distance+sameRoadDistance {
			break
		}
		line := m.line(c.segment)
		_, piece := planar.DistanceFromWithIndex(line, at)
		for _, side := range sides {
			c.turn = min(c.turn, sites.Turn(side, sites.Bearing(line[piece+1], line[piece])))
		}
		if len(sides) == 0 || c.turn <= maxTurn {
			candidates = append(candidates, c)
		}
	}
	return candidates
}

// intoNode returns the segments that enter a node: the best for each side, or all if
// there are no sides or the network has no coordinates to tell them by.
func (m *matcher) intoNode(node road.Node, sides []float64) []candidate {
	var candidates []candidate
	if len(sides) == 0 || !road.Placed(m.net.Points[node]) {
		for _, s := range m.entering[node] {
			candidates = append(candidates, candidate{segment: s, turn: 180})
		}
		return candidates
	}
	for _, side := range sides {
		best := candidate{turn: math.Inf(1)}
		for _, s := range m.entering[node] {
			if turn := sites.Turn(side, m.sideOf(s)); turn < best.turn {
				best = candidate{segment: s, turn: turn}
			}
		}
		if best.turn <= maxTurn && !slices.ContainsFunc(candidates, func(c candidate) bool { return c.segment == best.segment }) {
			candidates = append(candidates, best)
		}
	}
	return candidates
}

// sideOf returns the bearing from which a segment enters its last node, or NaN.
func (m *matcher) sideOf(s road.Segment) float64 {
	line := m.line(s)
	if len(line) == 0 {
		return math.NaN()
	}
	end, from := line[len(line)-1], len(line)-2
	for from > 0 && planar.Distance(end, line[from]) < directionLength {
		from--
	}
	if line[from] == end {
		return math.NaN()
	}
	return sites.Bearing(end, line[from])
}

// isFarFrom reports whether a detector is known to be far from a line.
func (m *matcher) isFarFrom(d detector, line orb.LineString) bool {
	return road.Placed(d.place) && d.space == m.net.Space && len(line) > 0 &&
		planar.DistanceFrom(line, m.plane.Flatten(d.place)) > max(maxIDDistance, m.options.SnapDistance)
}

// line returns the shape of a segment on the plane. It is empty if not known.
func (m *matcher) line(s road.Segment) orb.LineString {
	line := m.net.AppendLine(nil, s)
	for i, at := range line {
		line[i] = m.plane.Flatten(at)
	}
	return line
}

// nodeAsLine is like line, for a node.
func (m *matcher) nodeAsLine(node road.Node) orb.LineString {
	if at := m.net.Points[node]; road.Placed(at) {
		return orb.LineString{m.plane.Flatten(at), m.plane.Flatten(at)}
	}
	return nil
}
