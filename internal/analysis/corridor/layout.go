// Package corridor finds paths of segments, lays them out by distance, and follows vehicles
// along them through the ticks. It does no I/O.
package corridor

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/road"
)

// Stretch is a segment of a corridor, or a gap between two that the network does not join.
type Stretch struct {
	Segment     road.Segment // heading.None for a gap
	Start, Size float64      // in metres, or in segments if the layout has no lengths
}

// Layout places a corridor's segments one after another.
type Layout struct {
	Stretches  []Stretch
	HasLengths bool
	Estimated  bool // some lengths are straight lines between point sensors
}

// Size returns that of the whole corridor.
func (l *Layout) Size() float64 {
	last := l.Stretches[len(l.Stretches)-1]
	return last.Start + last.Size
}

// LayOut measures a path. A point sensor stands for the road half way to each neighbour.
// If any other segment has no length, each counts as 1.
func LayOut(net *road.Network, path []road.Segment) *Layout {
	l := &Layout{HasLengths: true}
	sizes, gaps := make([]float64, len(path)), make([]float64, len(path)) // each gap lies before its segment
	for i, s := range path {
		sizes[i] = net.Lengths[s]
		l.HasLengths = l.HasLengths && (sizes[i] > 0 || isPoint(net, s))
		if i == 0 {
			continue
		}
		gap := metresBetween(net, path[i-1], s)
		if !(gap > 0) {
			continue
		}
		gaps[i] = gap
		for _, j := range []int{i - 1, i} {
			if isPoint(net, path[j]) {
				sizes[j], gaps[i], l.Estimated = sizes[j]+gap/2, gaps[i]-gap/2, true
			}
		}
	}
	if !l.HasLengths || slices.Max(sizes) == 0 {
		l.HasLengths, l.Estimated = false, false
		sizes, gaps = slices.Repeat([]float64{1}, len(path)), make([]float64, len(path))
	}
	at := 0.0
	for i, s := range path {
		if gaps[i] > 0 {
			l.Stretches = append(l.Stretches, Stretch{heading.None, at, gaps[i]})
		}
		l.Stretches = append(l.Stretches, Stretch{s, at + gaps[i], sizes[i]})
		at += gaps[i] + sizes[i]
	}
	return l
}

// isPoint reports whether s starts and ends at one known place, and has no length.
func isPoint(net *road.Network, s road.Segment) bool {
	return net.Lengths[s] == 0 && road.Placed(net.Points[net.From[s]]) && net.Points[net.From[s]] == net.Points[net.To[s]]
}

// metresBetween returns the straight distance from the end of s to the start of u, or NaN
// if the coordinates cannot give it.
func metresBetween(net *road.Network, s, u road.Segment) float64 {
	if net.To[s] == net.From[u] {
		return 0
	} else if net.Space != road.Degrees {
		return math.NaN()
	}
	return geo.Distance(net.Points[net.To[s]], net.Points[net.From[u]])
}

// course returns how far east and north one node is from another, in a unit that is the
// same for both. It is NaN without coordinates.
func course(net *road.Network, start, end road.Node) orb.Point {
	from, to := net.Points[start], net.Points[end]
	v := orb.Point{to[0] - from[0], to[1] - from[1]}
	if net.Space == road.Degrees {
		v[0] *= math.Cos(from[1] * math.Pi / 180)
	}
	return v
}

// cosine is NaN if either course is, or has no length.
func cosine(v, w orb.Point) float64 {
	return (v[0]*w[0] + v[1]*w[1]) / math.Hypot(v[0], v[1]) / math.Hypot(w[0], w[1])
}
