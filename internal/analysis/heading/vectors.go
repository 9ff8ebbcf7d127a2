package heading

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// vector has the same scale east and north. It holds NaN if a place is not known.
type vector [2]float64

func between(net *road.Network, from, to orb.Point) vector {
	v := vector{to[0] - from[0], to[1] - from[1]}
	if net.Space == road.Degrees {
		v[0] *= math.Cos(from[1] * math.Pi / 180)
	}
	return v
}

func chord(net *road.Network, s road.Segment) vector {
	return between(net, net.Points[net.From[s]], net.Points[net.To[s]])
}

// turnCosine compares the direction at the end of s with that at the start of u.
func turnCosine(net *road.Network, s, u road.Segment) float64 {
	before, after := net.Points[net.From[s]], net.Points[net.To[u]]
	if len(net.Bends) > 0 && len(net.Bends[s]) > 0 {
		before = net.Bends[s][len(net.Bends[s])-1]
	}
	if len(net.Bends) > 0 && len(net.Bends[u]) > 0 {
		after = net.Bends[u][0]
	}
	return cosine(between(net, before, net.Points[net.To[s]]), between(net, net.Points[net.From[u]], after))
}

// cosine is 0, as for a right angle, if either direction is not known.
func cosine(a, b vector) float64 {
	lengths := math.Sqrt((a[0]*a[0] + a[1]*a[1]) * (b[0]*b[0] + b[1]*b[1]))
	if !(lengths > 0) {
		return 0
	}
	return (a[0]*b[0] + a[1]*b[1]) / lengths
}
