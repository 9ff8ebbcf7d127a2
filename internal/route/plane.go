package route

import (
	"math"

	"github.com/paulmach/orb"
)

const metresPerDegree = orb.EarthRadius * math.Pi / 180

// plane measures distances on a flat map. Its fields are the metres in one unit of x
// and in one unit of y.
type plane struct{ x, y float64 }

func (p plane) distance(a, b orb.Point) float64 {
	return math.Hypot((a[0]-b[0])*p.x, (a[1]-b[1])*p.y)
}

func (p plane) toBound(at orb.Point, b orb.Bound) float64 {
	return p.distance(at, orb.Point{min(max(at[0], b.Min[0]), b.Max[0]), min(max(at[1], b.Min[1]), b.Max[1])})
}

func (p plane) length(line orb.LineString) (metres float64) {
	for i := 1; i < len(line); i++ {
		metres += p.distance(line[i-1], line[i])
	}
	return metres
}

// project returns the point of a line nearest to at, and the share of the line
// before it.
func (p plane) project(line orb.LineString, at orb.Point) (closest orb.Point, along float64) {
	closest = line[0]
	var passed float64
	for i := 1; i < len(line); i++ {
		a, b := line[i-1], line[i]
		piece := p.distance(a, b)
		if piece == 0 {
			continue
		}
		dot := (at[0]-a[0])*(b[0]-a[0])*p.x*p.x + (at[1]-a[1])*(b[1]-a[1])*p.y*p.y
		share := min(max(dot/(piece*piece), 0), 1)
		if q := between(a, b, share); p.distance(at, q) < p.distance(at, closest) {
			closest, along = q, passed+share*piece
		}
		passed += piece
	}
	if passed == 0 {
		return closest, 0
	}
	return closest, along / passed
}

func between(a, b orb.Point, share float64) orb.Point {
	return orb.Point{a[0] + share*(b[0]-a[0]), a[1] + share*(b[1]-a[1])}
}

// appendWithin appends the points of shape that lie from one share of it to another.
func (p plane) appendWithin(line, shape orb.LineString, from, to float64) orb.LineString {
	whole, passed := p.length(shape), 0.0
	for i, at := range shape {
		if i > 0 {
			passed += p.distance(shape[i-1], at)
		}
		if from*whole <= passed && passed <= to*whole {
			line = append(line, at)
		}
	}
	return line
}
