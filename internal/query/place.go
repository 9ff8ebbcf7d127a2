package query

import (
	"cmp"

	"github.com/tailback/tailback/road"
)

// Place is the downstream end of a segment, as an operator would name it.
type Place struct {
	Segment string      `json:"segment"`
	Road    string      `json:"road"`            // empty if not known
	Cross   string      `json:"cross,omitempty"` // another road that meets it there
	Point   *[2]float64 `json:"point"`           // null without coordinates
}

func placeOf(net *road.Network, g *road.Graph, s road.Segment) Place {
	p := Place{Segment: net.SegmentIDs[s], Road: net.Names[s], Cross: crossStreet(net, g, s)}
	if at := net.Points[net.To[s]]; road.Placed(at) {
		p.Point = &[2]float64{at[0], at[1]}
	}
	return p
}

// crossStreet names another road at the node where s ends, or returns "". It
// prefers a road that leaves the node, but a one-way street may only enter it.
func crossStreet(net *road.Network, g *road.Graph, s road.Segment) string {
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

func (p Place) String() string {
	name := cmp.Or(p.Road, "segment "+p.Segment)
	if p.Cross != "" {
		name += " at " + p.Cross
	}
	return name
}
