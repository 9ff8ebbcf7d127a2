package query

import (
	"errors"
	"strings"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	routeanswer "github.com/tailback/tailback/internal/route/answer"
	"github.com/tailback/tailback/road"
)

// viaRadius is how many metres a point may be from a road, as for a route by default.
const viaRadius = 1000

// waypoint is a node or a segment that a path must pass.
type waypoint struct {
	node    road.Node    // route.NoNode for a segment
	segment road.Segment // heading.None for a node
}

func pathVia(net *road.Network, g *road.Graph, texts []string, a *answer) (path []road.Segment, err error) {
	if len(texts) < 2 {
		return nil, param.Errorf("via", "needs two places or more; give it once for each")
	}
	router := route.New(net)
	var starts []road.Segment
	var previous waypoint
	for i, text := range texts {
		to, err := findWaypoint(router, text, a)
		if err != nil {
			return nil, err
		}
		reached := func(s road.Segment) bool { return s == to.segment || net.To[s] == to.node }
		switch {
		case i == 0 && to.node == route.NoNode:
			path = []road.Segment{to.segment}
		case i == 0:
			for s, from := range net.From {
				if from == to.node {
					starts = append(starts, road.Segment(s))
				}
			}
		case to == previous:
			return nil, param.Errorf("via", "%q and %q are the same place on the network; choose places further apart", texts[i-1], text)
		case len(path) == 0 || !reached(path[len(path)-1]):
			way := corridor.Way(net, g, starts, reached, net.NumSegments())
			if way == nil {
				return nil, param.Errorf("via", "no way leads from %q to %q without turning back; give the places in the order of travel", texts[i-1], text)
			}
			path = append(path, way...)
		}
		previous = to
		if len(path) > 0 {
			starts = corridor.Onward(net, g, path[len(path)-1])
		}
	}
	if undirected(net, g, path) {
		return nil, param.Errorf("via", undirectedCorridor)
	}
	return path, nil
}

const undirectedCorridor = "the network does not say which sensors follow one another; list them with --segments, in the order of travel"

// findWaypoint moves a point to the nearer end of its segment, since a corridor has whole segments.
func findWaypoint(router *route.Router, text string, a *answer) (waypoint, error) {
	net := router.Network()
	node, isNode := net.Node(text)
	s, isSegment := net.Segment(text)
	if id, marked := strings.CutPrefix(text, "segment:"); marked && !isNode && !isSegment {
		s, isSegment = net.Segment(id)
	}
	switch {
	case isNode && isSegment && net.From[s] != net.To[s]:
		a.addNote("%q is taken for the node; write %q for the segment.", text, "segment:"+text)
	case isSegment:
		return waypoint{route.NoNode, s}, nil
	case !isNode && !strings.Contains(text, ","):
		return waypoint{}, param.Errorf("via", "%q is not a node, a segment or lon,lat", text)
	}
	if isNode {
		return waypoint{node, heading.None}, nil
	}
	place, err := routeanswer.FindPlace(router, "via", text, viaRadius)
	switch {
	case errors.Is(err, route.ErrNoSegment):
		return waypoint{}, param.Errorf("via", "%v", err)
	case err != nil || place.Node != route.NoNode:
		return waypoint{place.Node, heading.None}, err
	case place.Along < 0.5:
		return waypoint{net.From[place.Segment], heading.None}, nil
	}
	return waypoint{net.To[place.Segment], heading.None}, nil
}
