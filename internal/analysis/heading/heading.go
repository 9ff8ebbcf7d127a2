// Package heading says which way segments point: which one goes straight on, which one
// turns back, and how people would name a direction. It does no I/O.
package heading

import (
	"math"
	"slices"

	"github.com/tailback/tailback/road"
)

// None stands for no segment.
const None road.Segment = -1

// The cosines of the angles that separate going straight on, turning, and turning back.
// They are judgements: 45 and 150 degrees.
const (
	straightCosine = 0.707
	backCosine     = -0.866
)

// Twins reports whether two segments join the same two nodes in opposite directions.
func Twins(net *road.Network, s, u road.Segment) bool {
	return net.To[u] == net.From[s] && net.From[u] == net.To[s] && net.From[s] != net.To[s]
}

// TurnsBack reports whether going from s to u, one of its next segments, is a U-turn. A
// hairpin bend that is the only way on is none.
func TurnsBack(net *road.Network, g *road.Graph, s, u road.Segment) bool {
	return Twins(net, s, u) || len(g.Next(s)) > 1 && turnCosine(net, s, u) < backCosine
}

// Undirected reports whether the network joins s to a neighbour without saying which of
// them comes first, as a symmetric matrix of sensors does.
func Undirected(net *road.Network, g *road.Graph, s road.Segment) bool {
	return len(net.Passages) > 0 && slices.ContainsFunc(g.Next(s), func(u road.Segment) bool {
		return net.To[s] != net.From[u] && slices.Contains(g.Next(u), s)
	})
}

// Ahead returns the segment that traffic enters by staying on the road of s: the only way
// on, or the straightest of the same name, or one that is straight on. It may be None.
func Ahead(net *road.Network, g *road.Graph, s road.Segment) road.Segment {
	var choice chooser
	for _, u := range g.Next(s) {
		if !TurnsBack(net, g, s, u) {
			choice.offer(u, sameName(net, s, u), turnCosine(net, s, u))
		}
	}
	return choice.result()
}

// Behind is like Ahead, against the direction of travel.
func Behind(net *road.Network, g *road.Graph, s road.Segment) road.Segment {
	var choice chooser
	for _, u := range g.Adjacent(s) {
		if slices.Contains(g.Next(u), s) && !TurnsBack(net, g, u, s) {
			choice.offer(u, sameName(net, s, u), turnCosine(net, u, s))
		}
	}
	return choice.result()
}

// Opposed reports whether two segments have one name and point opposite ways.
func Opposed(net *road.Network, s, u road.Segment) bool {
	return sameName(net, s, u) && cosine(chord(net, s), chord(net, u)) < backCosine
}

// Compass returns "northbound", "eastbound", "southbound" or "westbound", or "" if s has
// no extent on a map.
func Compass(net *road.Network, s road.Segment) string { return CompassOf(chord(net, s)) }

// CompassOf is like Compass, for a distance to the east and one to the north.
func CompassOf(v [2]float64) string {
	switch {
	case !(v[0]*v[0]+v[1]*v[1] > 0):
		return ""
	case v[1] >= math.Abs(v[0]):
		return "northbound"
	case -v[1] >= math.Abs(v[0]):
		return "southbound"
	case v[0] > 0:
		return "eastbound"
	}
	return "westbound"
}

func sameName(net *road.Network, s, u road.Segment) bool {
	return net.Names[s] != "" && net.Names[s] == net.Names[u]
}

// chooser finds the best continuation among those that it is offered.
type chooser struct {
	offers int
	best   road.Segment
	score  float64
}

func (c *chooser) offer(u road.Segment, named bool, cosine float64) {
	score := cosine
	if named {
		score += 3 // more than any angle can make up for
	}
	c.offers++
	if c.offers == 1 || score > c.score {
		c.best, c.score = u, score
	}
}

func (c *chooser) result() road.Segment {
	if c.offers == 1 || c.score >= straightCosine {
		return c.best
	}
	return None
}
