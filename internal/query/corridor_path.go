package query

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/road"
)

// pathChoice is the parameters that choose a corridor.
type pathChoice struct {
	road, direction string
	piece           int
	segments, via   []string
}

// corridorPath is the segments of a corridor, in the order of travel.
type corridorPath struct {
	net      *road.Network
	graph    *road.Graph
	segments []road.Segment
	skipped  []int // the positions of those that a list of ids left out
}

func (c *pathChoice) parameters() param.List {
	list := func(texts *[]string, name, usage string) param.Parameter {
		return param.Parameter{Name: name, Usage: usage, Repeats: true, Set: func(text string) error {
			*texts = append(*texts, text)
			return nil
		}}
	}
	return param.List{
		param.Text("road", "follow the road of this `name`", func(text string) error {
			c.road = strings.TrimSpace(text)
			return nil
		}),
		param.Text("direction", "follow the road in this `direction`: north, east, south or west", c.setDirection),
		param.Count(&c.piece, "piece", math.MaxInt, "follow this `piece` of the road, counted from the longest"),
		list(&c.segments, "segments", "follow the segments with these `ids`, in the order of travel, such as s1,s2,s3"),
		list(&c.via, "via", "take the quickest way through each `place` in turn: a node id, a segment id or lon,lat; give two or more"),
	}
}

// find returns the path that was chosen. Roads and ways are those of the period's last tick.
func (c *pathChoice) find(ticks *period.Period, a *answer) (corridorPath, error) {
	last := corridorPath{net: ticks.Last().Network(), graph: ticks.Last().Graph()}
	var err error
	switch {
	case c.road != "" && (c.segments != nil || c.via != nil):
		err = param.Errorf("road", "does not go with segments or via; give one of them")
	case c.segments != nil && c.via != nil:
		err = param.Errorf("segments", "does not go with via; give one of them")
	case c.road == "" && c.direction != "":
		err = param.Errorf("direction", "is only for a corridor that is chosen by road")
	case c.road == "" && c.piece != 0:
		err = param.Errorf("piece", "is only for a corridor that is chosen by road")
	case c.segments != nil:
		return pathOfIDs(ticks.Network(), ticks.Graph(), c.segments, a.Network)
	case c.via != nil:
		last.segments, err = pathVia(last.net, last.graph, c.via, a)
	case c.road != "":
		last.segments, err = c.pathOfRoad(last.net, last.graph, a)
	default:
		err = param.Errorf("road", "is missing; choose the corridor by road, segments or via%s", someRoads(last.net, ""))
	}
	return last, err
}

// undirected reports whether the network does not say which way traffic goes on some of the segments.
func undirected(net *road.Network, g *road.Graph, segments []road.Segment) bool {
	return slices.ContainsFunc(segments, func(s road.Segment) bool { return heading.Undirected(net, g, s) })
}

// maxSkipped is how many unmeasured segments in a row a list of ids may leave out. It is a judgement.
const maxSkipped = 20

// pathOfIDs reads lists of ids. A whole list that is an id stands for that, commas and all.
func pathOfIDs(net *road.Network, g *road.Graph, lists []string, network string) (corridorPath, error) {
	p := corridorPath{net: net, graph: g}
	for _, list := range lists {
		ids := []string{list}
		if _, whole := net.Segment(list); !whole {
			ids = strings.Split(list, ",")
		}
		for _, id := range ids {
			s, ok := net.Segment(id)
			if !ok {
				s, ok = net.Segment(strings.TrimSpace(id))
			}
			if !ok {
				return p, param.Errorf("segments", "%q is not a segment of network %s in this period", id, network)
			} else if err := p.extend(s); err != nil {
				return p, err
			}
		}
	}
	return p, nil
}

// extend adds s, and before it any segments that lead there.
func (p *corridorPath) extend(s road.Segment) error {
	if slices.Contains(p.segments, s) {
		return param.Errorf("segments", "the path passes %q twice", p.net.SegmentIDs[s])
	} else if len(p.segments) == 0 {
		p.segments = []road.Segment{s}
		return nil
	}
	last, most := p.segments[len(p.segments)-1], maxSkipped
	if heading.Undirected(p.net, p.graph, last) {
		most = 0 // a way through such neighbours is not a road
	}
	between, linked := corridor.Between(p.net, p.graph, last, s, most)
	back, reversed := corridor.Between(p.net, p.graph, s, last, most)
	if reversed && (!linked || len(back) < len(between)) {
		return p.broken(last, s, "it comes before it; list the ids in the order of travel")
	} else if !linked && !corridor.Unlinked(p.net, p.graph, last, s) {
		next := "no other segment"
		if onward := p.graph.Next(last); len(onward) > 0 {
			next = output.List(quoted(segmentIDs(p.net, onward[:min(len(onward), 5)])), "or")
		}
		return p.broken(last, s, "that leads to "+next+"; use --via to find a way between places")
	}
	for _, u := range between {
		p.skipped, p.segments = append(p.skipped, len(p.segments)), append(p.segments, u)
	}
	p.segments = append(p.segments, s)
	return nil
}

func (p *corridorPath) broken(last, s road.Segment, reason string) error {
	return param.Errorf("segments", "%q does not follow %q: %s", p.net.SegmentIDs[s], p.net.SegmentIDs[last], reason)
}

func quoted(texts []string) []string {
	return mapSlice(texts, func(text string) string { return fmt.Sprintf("%q", text) })
}
