package answer

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

// farFromRoad is how many metres a point may be moved to a road before a note says
// so. It is a round number, and was not measured.
const farFromRoad = 100

// DefaultRadius is the most metres from a point to its road, unless the user says otherwise.
const DefaultRadius = 1000

// Place is an end of a route, as it was given and as it was found.
type Place struct {
	Given    string     `json:"given"`
	Node     string     `json:"node,omitempty"`    // if it is at one
	Segment  string     `json:"segment,omitempty"` // if it was snapped to one
	Point    *orb.Point `json:"point"`             // null without coordinates
	Distance float64    `json:"snapped_m"`

	found route.Place
}

// Locate finds places given as node ids or as lon,lat; text that is both is an id.
// name is the parameter that gave them, for errors.
func Locate(v *route.View, name string, texts []string, radius float64) ([]Place, error) {
	net, places := v.Network(), make([]Place, len(texts))
	for i, text := range texts {
		found, err := FindPlace(v, name, text, radius)
		if err != nil {
			return nil, err
		}
		p := Place{Given: text, Distance: rounded(found.Distance, 1), found: found}
		if found.Node != route.NoNode {
			p.Node = net.NodeIDs[found.Node]
		}
		if found.Segment != route.NoSegment {
			p.Segment = net.SegmentIDs[found.Segment]
		}
		if road.Placed(found.Point) {
			p.Point = new(roundedPoint(found.Point))
		}
		places[i] = p
	}
	return places, nil
}

// Snapper finds places on a network, as a Router and a View do.
type Snapper interface {
	Network() *road.Network
	AtNode(road.Node) route.Place
	Snap(at orb.Point, radius float64) (route.Place, error)
}

// FindPlace is like Locate, for one place.
func FindPlace(v Snapper, name, text string, radius float64) (route.Place, error) {
	net := v.Network()
	if node, ok := net.Node(text); ok {
		return v.AtNode(node), nil
	}
	at, ok := parsePoint(text)
	switch {
	case !ok:
		return route.Place{}, param.Errorf(name, "%q is neither a node of the network nor lon,lat", text)
	case net.Space == road.Unplaced:
		return route.Place{}, param.Errorf(name, "%q is not a node, and the network has no coordinates", text)
	case net.Space == road.Degrees && (math.Abs(at[0]) > 180 || math.Abs(at[1]) > 90):
		return route.Place{}, param.Errorf(name, "%q is not a longitude and a latitude%s", text, hint(v, at, radius))
	}
	place, err := v.Snap(at, radius)
	if err != nil {
		return place, fmt.Errorf("%w %s, within %g m%s", err, text, radius, hint(v, at, radius))
	}
	return place, nil
}

// hint says why a point may have missed the network.
func hint(v Snapper, at orb.Point, radius float64) string {
	if _, err := v.Snap(orb.Point{at[1], at[0]}, radius); err == nil && radius > 0 {
		return fmt.Sprintf("; longitude comes first: did you mean %s,%s?", output.Text(at[1]), output.Text(at[0]))
	}
	if v.Network().Space == road.Projected {
		return "; the network has its own x,y, not longitude and latitude"
	}
	if p, err := v.Snap(at, 0); err == nil && math.Abs(at[1]) <= 90 {
		return fmt.Sprintf("; the nearest usable one is %.0f m away", p.Distance)
	}
	return ""
}

func parsePoint(text string) (at orb.Point, ok bool) {
	x, y, _ := strings.Cut(text, ",")
	for axis, part := range []string{x, y} {
		value, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return at, false
		}
		at[axis] = value
	}
	return at, true
}

func roundedPoint(p orb.Point) orb.Point { return orb.Point{rounded(p[0], 7), rounded(p[1], 7)} }
