package sites

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// Plane is a flat map in metres, good for short distances within one region.
// Projected coordinates are on it already, in their own unit.
type Plane struct{ x, y float64 } // metres in a unit

// NewPlane returns the plane whose scale is exact at the centre of the points.
func NewPlane(space road.Space, points []orb.Point) Plane {
	centre := Centre(points)
	if space != road.Degrees || !road.Placed(centre) {
		return Plane{1, 1}
	}
	const degree = orb.EarthRadius * math.Pi / 180
	return Plane{degree * math.Cos(centre[1]*math.Pi/180), degree}
}

// Flatten returns where p lies on the plane.
func (m Plane) Flatten(p orb.Point) orb.Point { return orb.Point{p[0] * m.x, p[1] * m.y} }

// Restore undoes Flatten.
func (m Plane) Restore(p orb.Point) orb.Point { return orb.Point{p[0] / m.x, p[1] / m.y} }

// Centre returns the median of the points that are placed, or road.Nowhere if
// there are none. Unlike a mean, it is not moved by one wrong point.
func Centre(points []orb.Point) orb.Point {
	centre := road.Nowhere()
	for axis := range centre {
		var along []float64
		for _, p := range points {
			if road.Placed(p) {
				along = append(along, p[axis])
			}
		}
		if n := len(along); n > 0 {
			slices.Sort(along)
			centre[axis] = (along[(n-1)/2] + along[n/2]) / 2
		}
	}
	return centre
}

// Bearing returns the direction from one point of a plane to another, in degrees
// clockwise from north.
func Bearing(from, to orb.Point) float64 {
	return math.Atan2(to[0]-from[0], to[1]-from[1]) * 180 / math.Pi
}

// Turn returns the angle between two bearings, from 0 to 180.
func Turn(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }
