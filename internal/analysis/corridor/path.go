package corridor

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/road"
)

// What is assumed of a segment without a length or a free speed, only to choose among ways.
const (
	assumedMetres = 100
	assumedKmh    = 50
)

// maxGapMetres is the longest straight gap between two segments that nothing links. It is about
// the three miles up to which PeMS compares two stations.
const maxGapMetres = 5000

// Way returns the quickest path at free flow, without U-turns, that starts with one of some
// segments and ends with one that passes a test. It is nil if none is found among paths of up
// to so many segments.
func Way(net *road.Network, g *road.Graph, starts []road.Segment, ends func(road.Segment) bool, most int) []road.Segment {
	type visit struct {
		previous road.Segment
		count    int
	}
	// A segment costs the same from wherever it is entered, so the first visit is the best.
	visits := map[road.Segment]visit{}
	var open minheap.Heap
	enter := func(s road.Segment, cost float64, v visit) {
		if _, seen := visits[s]; !seen && v.count <= most {
			visits[s] = v
			open.Push(cost+cmp.Or(net.Lengths[s], assumedMetres)/cmp.Or(net.FreeSpeeds[s], assumedKmh), int32(s))
		}
	}
	for _, s := range starts {
		enter(s, 0, visit{heading.None, 1})
	}
	for len(open) > 0 {
		item := open.Pop()
		s := road.Segment(item.ID)
		if ends(s) {
			var path []road.Segment
			for ; s != heading.None; s = visits[s].previous {
				path = append(path, s)
			}
			slices.Reverse(path)
			return path
		}
		for _, u := range Onward(net, g, s) {
			enter(u, item.Key, visit{s, visits[s].count + 1})
		}
	}
	return nil
}

// Onward lists the segments that traffic can enter from s without turning back.
func Onward(net *road.Network, g *road.Graph, s road.Segment) []road.Segment {
	return slices.DeleteFunc(slices.Clone(g.Next(s)), func(u road.Segment) bool { return heading.TurnsBack(net, g, s, u) })
}

// Between returns the segments, at most so many, that lead from s to u, and whether there are such.
func Between(net *road.Network, g *road.Graph, s, u road.Segment, most int) ([]road.Segment, bool) {
	if slices.Contains(g.Next(s), u) {
		return nil, true
	}
	way := Way(net, g, Onward(net, g, s), func(x road.Segment) bool { return x == u }, most+1)
	if way == nil {
		return nil, false
	}
	return way[:len(way)-1], true
}

// Unlinked reports whether u may follow s on the ground, though the network has no way from one
// to the other: they are point sensors close together, or the road breaks off and starts again.
func Unlinked(net *road.Network, g *road.Graph, s, u road.Segment) bool {
	metres := metresBetween(net, s, u)
	if metres > maxGapMetres {
		return false
	} else if isPoint(net, s) && isPoint(net, u) {
		return true
	}
	fed := slices.ContainsFunc(g.Adjacent(u), func(x road.Segment) bool { return slices.Contains(Onward(net, g, x), u) })
	if g.Component(s) == g.Component(u) && (fed || len(Onward(net, g, s)) > 0) {
		return false
	}
	if _, reversed := Between(net, g, u, s, net.NumSegments()); reversed {
		return false
	}
	if road.Placed(net.Points[net.From[s]]) && road.Placed(net.Points[net.To[u]]) {
		own := course(net, net.From[s], net.To[s])
		return !(cosine(own, course(net, net.From[u], net.To[u])) < 0 || cosine(own, course(net, net.To[s], net.From[u])) < 0)
	}
	return net.Names[s] == net.Names[u] && !fed && len(Onward(net, g, s)) == 0
}
