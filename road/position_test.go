package road_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func distance(a, b road.Position) float64 {
	return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) / road.PositionUnit
}

// street returns 100 segments in a row, with the nodes that place gives.
func street(space road.Space, place func(node int) orb.Point) []road.Position {
	b := road.NewBuilder()
	for i := range 100 {
		from, to := b.Node(fmt.Sprint(i)), b.Node(fmt.Sprint(i+1))
		b.Place(from, place(i))
		b.Place(to, place(i+1))
		_, _ = b.Add(road.Link{ID: fmt.Sprint(i), From: from, To: to})
	}
	net := b.Build(space)
	return road.Positions(net, road.NewGraph(net))
}

func TestPositionsKeepTheShapeOfAStreet(t *testing.T) {
	east := func(node int) orb.Point { return orb.Point{145 + float64(node)/1000, -38} }
	except := func(odd int, at orb.Point) func(int) orb.Point {
		return func(node int) orb.Point { return map[bool]orb.Point{true: at, false: east(node)}[node == odd] }
	}
	for name, positions := range map[string][]road.Position{
		"placed":            street(road.Degrees, east),
		"one node unplaced": street(road.Degrees, except(50, road.Nowhere())),
		"one at 0,0":        street(road.Degrees, except(100, orb.Point{})),
		"unplaced":          street(road.Unplaced, func(int) orb.Point { return road.Nowhere() }),
	} {
		// Evenly spaced points have a standard deviation of their range over √12.
		if ends, gap := distance(positions[0], positions[98]), distance(positions[48], positions[50]); math.Abs(ends-3.2) > 0.3 || gap > 0.2 {
			t.Errorf("%s: the ends are %.2f apart, and two segments in the middle %.2f", name, ends, gap)
		}
	}
}

func TestADegreeOfLongitudeIsHalfAsLongAtSixtyNorth(t *testing.T) {
	p := street(road.Degrees, func(node int) orb.Point {
		return orb.Point{float64(min(node, 50)) / 500, 60 + float64(max(node-50, 0))/1000}
	})
	if east, north := distance(p[0], p[40]), distance(p[55], p[95]); math.Abs(east/north-1) > 0.01 {
		t.Errorf("equal distances are %.3f to the east and %.3f to the north", east, north)
	}
}

func TestAGridWithoutCoordinatesHasTwoDimensions(t *testing.T) {
	net := roadtest.Grid(12)
	var xx, yy, xy float64
	for _, p := range road.Positions(net, road.NewGraph(net)) {
		xx, yy, xy = xx+float64(p.X*p.X), yy+float64(p.Y*p.Y), xy+float64(p.X*p.Y)
	}
	if min(xx, yy) < 0.7*max(xx, yy) || math.Abs(xy) > 0.2*math.Sqrt(xx*yy) {
		t.Errorf("the sums of squares are %g and %g, and of products %g", xx, yy, xy)
	}
}
