package sites

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/quadtree"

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

// Index finds points of a plane by where they are.
type Index struct {
	tree  *quadtree.Quadtree
	found []orb.Pointer
}

// position holds all the points at one position, which keeps the tree shallow.
type position struct {
	at      orb.Point
	members []int
}

func (s *position) Point() orb.Point { return s.at }

// NewIndex indexes those of the points that are placed.
func NewIndex(points []orb.Point) *Index {
	placed := slices.DeleteFunc(slices.Clone(points), func(p orb.Point) bool { return !road.Placed(p) })
	x := &Index{tree: quadtree.New(orb.MultiPoint(placed).Bound())}
	positions := map[orb.Point]*position{}
	for i, p := range points {
		if !road.Placed(p) {
			continue
		}
		if positions[p] == nil {
			positions[p] = &position{at: p}
			_ = x.tree.Add(positions[p]) // fails only outside the bound
		}
		positions[p].members = append(positions[p].members, i)
	}
	return x
}

// Within returns the positions in the list of the points in a box, in rising order.
func (x *Index) Within(box orb.Bound) []int {
	x.found = x.tree.InBound(x.found[:0], box)
	return x.members()
}

// Nearest is like Within, for the points at the k places nearest to p that are
// within maxDistance of it.
func (x *Index) Nearest(p orb.Point, k int, maxDistance float64) []int {
	x.found = x.tree.KNearest(x.found[:0], p, k, maxDistance)
	return x.members()
}

func (x *Index) members() []int {
	var members []int
	for _, s := range x.found {
		members = append(members, s.(*position).members...)
	}
	slices.Sort(members)
	return members
}
