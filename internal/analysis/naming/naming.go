// Package naming names places as people do: by road, direction and cross street. It does no I/O.
package naming

import (
	"math"
	"regexp"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// nearMetres is how far another road may be for a place to be named after it. It is a
// judgement: about half the distance between the junctions of an urban freeway.
const nearMetres = 1200

// maxSearched is the largest network in which to look for such a road, which takes a pass over
// all of it. Larger ones are street maps, where cross streets are never far.
const maxSearched = 20_000

// Place is the downstream end of a segment. Text that is not known is empty.
type Place struct {
	Name      string      `json:"name"` // all of it, as in "High Street northbound at Main Road"
	Road      string      `json:"road"`
	Direction string      `json:"direction"` // northbound, eastbound, southbound or westbound
	Cross     string      `json:"cross"`     // another road that meets it there
	Point     *[2]float64 `json:"point"`     // null without coordinates
}

// Of names the end of s.
func Of(net *road.Network, g *road.Graph, s road.Segment) Place {
	p := Place{Road: net.Names[s], Cross: CrossStreet(net, g, s)}
	if at := net.Points[net.To[s]]; road.Placed(at) {
		p.Point = &[2]float64{at[0], at[1]}
	}
	p.Name, p.Direction = Carriageway(net, s)
	if p.Cross != "" {
		p.Name += " at " + p.Cross
		return p
	}
	if near := NearbyRoad(net, s); near != "" {
		p.Name += " near " + near
	}
	if p.Road != "" {
		p.Name += " (" + net.SegmentIDs[s] + ")" // or all the places on a road would have one name
	}
	return p
}

// signed matches a name that ends with the direction on its road signs, as "I-5 N" does.
var signed = regexp.MustCompile(`^(.+?)[ _-]\(?(?:([NESW])B?|(?i:(north|east|south|west)bound))\)?$`)

var directions = map[byte]string{'n': "northbound", 'e': "eastbound", 's': "southbound", 'w': "westbound"}

// Carriageway returns the name of a segment's road with its direction, and that direction.
// A direction in the road's name counts before the compass.
func Carriageway(net *road.Network, s road.Segment) (name, direction string) {
	name = net.Names[s]
	if parts := signed.FindStringSubmatch(name); parts != nil {
		return name, directions[(parts[2] + parts[3])[0]|' ']
	}
	if name == "" {
		name = "segment " + net.SegmentIDs[s]
	}
	direction = heading.Compass(net, s)
	if direction != "" {
		name += " " + direction
	}
	return name, direction
}

// Unsigned returns a road's name without its direction.
func Unsigned(name string) string {
	if parts := signed.FindStringSubmatch(name); parts != nil {
		return parts[1]
	}
	return name
}

// CrossStreet names another road at the node where s ends, or returns "". It
// prefers a road that leaves the node, but a one-way street may only enter it.
func CrossStreet(net *road.Network, g *road.Graph, s road.Segment) string {
	node := net.To[s]
	crosses := func(u road.Segment) bool {
		return (net.From[u] == node || net.To[u] == node) && net.Names[u] != "" && net.Names[u] != net.Names[s]
	}
	for _, next := range g.Next(s) {
		if crosses(next) {
			return net.Names[next]
		}
	}
	for _, next := range g.Next(s) {
		for _, u := range g.Adjacent(next) {
			if crosses(u) {
				return net.Names[u]
			}
		}
	}
	return ""
}

// NearbyRoad names the other road that has a node closest to the end of s, or returns "".
func NearbyRoad(net *road.Network, s road.Segment) (name string) {
	at := net.Points[net.To[s]]
	if net.Space != road.Degrees || !road.Placed(at) || net.NumSegments() > maxSearched {
		return ""
	}
	own, east, nearest := Unsigned(net.Names[s]), math.Cos(at[1]*math.Pi/180), nearMetres/(orb.EarthRadius*math.Pi/180)
	for u, other := range net.Names {
		p := net.Points[net.To[u]]
		if other == "" || !(math.Abs(p[1]-at[1]) < nearest) {
			continue
		}
		if degrees := math.Hypot((p[0]-at[0])*east, p[1]-at[1]); degrees < nearest && Unsigned(other) != own {
			name, nearest = Unsigned(other), degrees
		}
	}
	return name
}
