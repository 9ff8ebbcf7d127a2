package join

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

const (
	widestTurn = 50   // degrees between an approach and its segment
	mouth      = 100  // metres of a segment's end that give its direction
	elsewhere  = 1000 // metres from a site at which an equal id is taken for chance
	atNode     = 15   // metres within which a lone sensor is at a node
	sameRoad   = 1    // metres within which two segments are equally near
)

// snap matches the loose probes by where their sites are.
func (m *matcher) snap(probes []probe, loose []int, matches []match) {
	if len(loose) == 0 {
		return
	}
	var places []orb.Point
	numbers := map[string]int{} // in places, by site
	for _, i := range loose {
		if _, ok := numbers[probes[i].site]; !ok {
			numbers[probes[i].site], places = len(places), append(places, m.plane.Flatten(probes[i].place))
		}
	}
	near := m.segmentsNear(places)
	for _, i := range loose {
		p := probes[i]
		switch n := numbers[p.site]; {
		case len(near[n]) > 0 && (p.space == m.net.Space || m.net.Space == road.Projected):
			matches[i] = match{ByPlace, m.snapOne(p, places[n], near[n]), noSuchSide}
		case p.space == m.net.Space:
			matches[i].reason = tooFar
		default:
			matches[i].reason = otherSpace
		}
	}
}

// segmentsNear returns the segments within the snap distance of each place,
// nearest first.
func (m *matcher) segmentsNear(places []orb.Point) [][]claim {
	index, near := sites.NewIndex(places), make([][]claim, len(places))
	for s := range road.Segment(m.net.NumSegments()) {
		line := m.line(s)
		if len(line) == 0 {
			continue
		}
		for _, n := range index.Within(line.Bound().Pad(m.options.SnapDistance)) {
			if d := planar.DistanceFrom(line, places[n]); d <= m.options.SnapDistance {
				near[n] = append(near[n], claim{segment: s, turn: 180, distance: d})
			}
		}
	}
	for _, claims := range near {
		slices.SortStableFunc(claims, func(a, b claim) int { return cmp.Compare(a.distance, b.distance) })
	}
	return near
}

// snapOne joins a site of several detectors to the nearest node, and a lone sensor
// or a site with no node near to the nearest road.
func (m *matcher) snapOne(p probe, at orb.Point, near []claim) []claim {
	within := m.options.SnapDistance
	if !p.ofSite {
		within = min(within, atNode)
	}
	var claims []claim
	if node, distance := m.nearestNode(at, near); distance <= within {
		claims = m.enter(node, p.sides())
		for i := range claims {
			claims[i].distance = distance
		}
	}
	if len(claims) == 0 {
		claims = m.alongside(at, near, p.sides())
	}
	// Two stations on one road count the same vehicles, so only the nearer is
	// heard. Other measures can be combined.
	for i := range claims {
		if m.options.Measure != road.Volume {
			claims[i].distance = 0
		}
	}
	return claims
}

func (m *matcher) nearestNode(at orb.Point, near []claim) (nearest road.Node, least float64) {
	least = math.Inf(1)
	for _, c := range near {
		node := m.net.To[c.segment]
		if d := planar.Distance(at, m.plane.Flatten(m.net.Points[node])); d < least {
			nearest, least = node, d
		}
	}
	return nearest, least
}

// alongside claims the nearest road: both its directions, unless sides are given.
func (m *matcher) alongside(at orb.Point, near []claim, sides []float64) []claim {
	var claims []claim
	for _, c := range near {
		if len(claims) > 0 && c.distance > claims[0].distance+sameRoad {
			break
		}
		line := m.line(c.segment)
		_, piece := planar.DistanceFromWithIndex(line, at)
		for _, side := range sides {
			c.turn = min(c.turn, sites.Turn(side, sites.Bearing(line[piece+1], line[piece])))
		}
		if len(sides) == 0 || c.turn <= widestTurn {
			claims = append(claims, c)
		}
	}
	return claims
}

// enter claims the segments that enter a node: the best for each side, or all if
// there are no sides or the network has no coordinates to tell them by.
func (m *matcher) enter(node road.Node, sides []float64) []claim {
	var claims []claim
	if len(sides) == 0 || !road.Placed(m.net.Points[node]) {
		for _, s := range m.entering[node] {
			claims = append(claims, claim{segment: s, turn: 180})
		}
		return claims
	}
	for _, side := range sides {
		best := claim{turn: math.Inf(1)}
		for _, s := range m.entering[node] {
			if turn := sites.Turn(side, m.sideOf(s)); turn < best.turn {
				best = claim{segment: s, turn: turn}
			}
		}
		if best.turn <= widestTurn && !slices.ContainsFunc(claims, func(c claim) bool { return c.segment == best.segment }) {
			claims = append(claims, best)
		}
	}
	return claims
}

// sideOf returns the bearing from which a segment enters its last node, or NaN.
func (m *matcher) sideOf(s road.Segment) float64 {
	line := m.line(s)
	if len(line) == 0 {
		return math.NaN()
	}
	end, from := line[len(line)-1], len(line)-2
	for from > 0 && planar.Distance(end, line[from]) < mouth {
		from--
	}
	if line[from] == end {
		return math.NaN()
	}
	return sites.Bearing(end, line[from])
}

// isElsewhere reports whether a probe is known to be far from a line.
func (m *matcher) isElsewhere(p probe, line orb.LineString) bool {
	return road.Placed(p.place) && p.space == m.net.Space && len(line) > 0 &&
		planar.DistanceFrom(line, m.plane.Flatten(p.place)) > max(elsewhere, m.options.SnapDistance)
}

// line returns the course of a segment on the plane. It is empty if not known.
func (m *matcher) line(s road.Segment) orb.LineString {
	line := m.net.AppendLine(nil, s)
	for i, at := range line {
		line[i] = m.plane.Flatten(at)
	}
	return line
}

// spot is like line, for a node.
func (m *matcher) spot(node road.Node) orb.LineString {
	if at := m.net.Points[node]; road.Placed(at) {
		return orb.LineString{m.plane.Flatten(at), m.plane.Flatten(at)}
	}
	return nil
}
