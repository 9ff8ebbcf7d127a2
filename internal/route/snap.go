package route

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// A Place that is at no node, or on no segment, has these values.
const (
	NoNode    road.Node    = -1
	NoSegment road.Segment = -1
)

// Distances in metres. They are judgements that no measurement backs.
const (
	throughRoadMargin = 500 // how much further than the nearest road a through road may be
	streetWidth       = 10  // the most between the two directions of one street
	nodeTolerance     = 0.1 // about the sixth decimal of a degree
)

// Place is where a route starts or ends: a node, or a point along a road.
type Place struct {
	Point    orb.Point    // road.Nowhere for a node without coordinates
	Node     road.Node    // NoNode between nodes
	Segment  road.Segment // NoSegment if the place was given as a node
	Along    float64      // the share of Segment that lies before Point
	Distance float64      // metres from the point that was asked for

	on []position // between nodes: on Segment, and on its opposite if it has one
}

type position struct {
	segment road.Segment
	along   float64
}

// AtNode returns the place of a node.
func (r *Router) AtNode(node road.Node) Place {
	return Place{Point: r.net.Points[node], Node: node, Segment: NoSegment}
}

// AtNode returns the place of a node.
func (v *View) AtNode(node road.Node) Place { return v.router.AtNode(node) }

// Snap returns the nearest point of a road, passing over one-way dead ends and
// islands if a through road is near. It looks as far as radius metres, or without
// limit if that is zero. The error wraps ErrNoSegment.
func (r *Router) Snap(at orb.Point, radius float64) (Place, error) {
	return r.snap(at, radius, r.reach(), func(road.Segment) bool { return true })
}

// Snap is like the Router's, but knows which roads are closed and what they cut off.
func (v *View) Snap(at orb.Point, radius float64) (Place, error) {
	return v.router.snap(at, radius, v.reach(), v.isOpen)
}

func (r *Router) snap(at orb.Point, radius float64, reach *reachability, open func(road.Segment) bool) (Place, error) {
	net, index := r.net, r.index()
	if len(index.segments) == 0 {
		return Place{}, fmt.Errorf("%w: the network has no coordinates", ErrNoSegment)
	}
	if radius <= 0 {
		radius = math.Inf(1)
	}
	place, ok := index.nearest(at, radius, open)
	if !ok {
		return Place{}, ErrNoSegment
	}
	through := func(s road.Segment) bool { return open(s) && reach.isThroughRoad(net.From[s], net.To[s]) }
	if !through(place.Segment) {
		if better, ok := index.nearest(at, min(radius, place.Distance+throughRoadMargin), through); ok {
			place = better
		}
	}
	return r.locate(place, open), nil
}

// locate moves a place onto the node that it is at, or else finds it on the other
// direction of its street too.
func (r *Router) locate(p Place, open func(road.Segment) bool) Place {
	net, index := r.net, r.index()
	from, to := net.From[p.Segment], net.To[p.Segment]
	for end, node := range []road.Node{from, to} {
		if index.planeAt(p.Point).distance(p.Point, net.Points[node]) <= nodeTolerance {
			p.Point, p.Node, p.Along = net.Points[node], node, float64(end)
			return p
		}
	}
	p.Node, p.on = NoNode, []position{{p.Segment, p.Along}}
	opposite := func(s road.Segment) bool { return s != p.Segment && net.From[s] == to && net.To[s] == from && open(s) }
	if back, ok := index.nearest(p.Point, streetWidth, opposite); ok {
		p.on = append(p.on, position{back.Segment, back.Along})
	}
	return p
}
