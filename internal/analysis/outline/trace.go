package outline

import (
	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// The sides of a square, anticlockwise.
const (
	eastSide = iota
	northSide
	westSide
	southSide
)

// outwards is the step in x and y across each side.
var outwards = [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

// tracer follows the edges between squares of different groups.
type tracer struct {
	*Grid
	groups     []uint32    // by square
	polygonOf  map[int]int // for a square whose west side was traced: its polygon's position among those of its group
	eastTraced []bool      // by square
}

// Outlines returns the outline of each group, given the group of each segment. Group 0 has none,
// and nor has a group that is nowhere the nearest to a square. Outer rings run anticlockwise and
// holes clockwise, as GeoJSON asks.
func (g *Grid) Outlines(groupOf func(road.Segment) uint32) map[uint32]orb.MultiPolygon {
	t := tracer{g, make([]uint32, len(g.nearest)), map[int]int{}, make([]bool, len(g.nearest))}
	for i, s := range g.nearest {
		if i > 0 && s == g.nearest[i-1] {
			t.groups[i] = t.groups[i-1]
		} else if s != noSegment {
			t.groups[i] = groupOf(s)
		}
	}
	// Row by row, a polygon is first met at a west side of its outer ring, and a hole at an east side.
	outlines, polygon := map[uint32]orb.MultiPolygon{}, 0
	for i, group := range t.groups {
		if group == 0 {
			continue
		}
		if t.groups[i-1] != group {
			var traced bool
			polygon, traced = t.polygonOf[i]
			if !traced {
				polygon = len(outlines[group])
				outlines[group] = append(outlines[group], orb.Polygon{t.ring(i, westSide, polygon)})
			}
		}
		if t.groups[i+1] != group && !t.eastTraced[i] {
			outlines[group][polygon] = append(outlines[group][polygon], t.ring(i, eastSide, polygon))
		}
	}
	return outlines
}

// ring follows the edge of a group from one side of a square until it is back, with the group on
// its left. It joins the middles of the sides, which cuts every corner, so no two rings touch.
func (t *tracer) ring(start, startSide, polygon int) orb.Ring {
	width, group := t.x.squares, t.groups[start]
	across := [4]int{1, width, -1, -width}
	var points [][2]int // in half squares
	for at, side := start, startSide; len(points) == 0 || at != start || side != startSide; {
		points = append(points, [2]int{2*(at%width) + 1 + outwards[side][0], 2*(at/width) + 1 + outwards[side][1]})
		switch side {
		case westSide:
			t.polygonOf[at] = polygon
		case eastSide:
			t.eastTraced[at] = true
		}
		switch ahead := at + across[(side+1)%4]; {
		case t.groups[ahead] != group:
			side = (side + 1) % 4
		case t.groups[ahead+across[side]] != group:
			at = ahead
		default:
			at, side = ahead+across[side], (side+3)%4
		}
	}
	var ring orb.Ring
	for i, p := range points {
		before, after := points[(i+len(points)-1)%len(points)], points[(i+1)%len(points)]
		if (p[0]-before[0])*(after[1]-p[1]) != (p[1]-before[1])*(after[0]-p[0]) {
			ring = append(ring, orb.Point{t.x.coordinate(p[0]), t.y.coordinate(p[1])})
		}
	}
	return append(ring, ring[0])
}
