package outline

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// sideShift moves each segment to its right, in squares, so that the two directions of a
// road each get one side of it. It is the least shift that puts them in different squares.
const sideShift = 0.71

// site is a point of a segment, in squares.
type site struct {
	x, y    float32
	segment road.Segment
}

// field holds the nearest site found so far for each square.
type field struct {
	width     int
	sites     []site
	distances []float32 // squared
}

// nearestSegments returns the nearest segment to each square that is within reach of a road, or
// has such squares all around it. It leaves out the segments that go beyond the bound.
func nearestSegments(net *road.Network, x, y axis, bound orb.Bound, reach float64) []road.Segment {
	n := x.squares * y.squares
	f := &field{x.squares, make([]site, n), slices.Repeat([]float32{math.MaxFloat32}, n)}
	var line orb.LineString
	for s := range road.Segment(net.NumSegments()) {
		line = net.AppendLine(line[:0], s)
		if slices.ContainsFunc(line, func(p orb.Point) bool { return !bound.Contains(p) }) {
			continue
		}
		for i := 1; i < len(line); i++ {
			f.addLine(s, x.position(line[i-1][0]), y.position(line[i-1][1]), x.position(line[i][0]), y.position(line[i][1]))
		}
	}
	f.spread()
	nearest := make([]road.Segment, n)
	for i, s := range f.sites {
		nearest[i] = s.segment
	}
	f.clearOutside(nearest, float32(reach*reach))
	return nearest
}

// addLine puts sites along a straight line, half a square apart.
func (f *field) addLine(s road.Segment, x0, y0, x1, y1 float64) {
	dx, dy := x1-x0, y1-y0
	length := math.Hypot(dx, dy)
	if length > 0 {
		x0, y0 = x0+dy/length*sideShift, y0-dx/length*sideShift
	}
	count := math.Floor(2*length) + 1
	for i := 0.5; i < count; i++ {
		at := site{float32(x0 + dx*i/count), float32(y0 + dy*i/count), s}
		f.offer(int(at.x), int(at.y), at)
	}
}

func (f *field) offer(x, y int, s site) {
	dx, dy := s.x-float32(x)-0.5, s.y-float32(y)-0.5
	if i, distance := y*f.width+x, float32(dx*dx)+float32(dy*dy); distance < f.distances[i] {
		f.sites[i], f.distances[i] = s, distance
	}
}

// spread offers each square the sites of its neighbours, in a sweep to the north and one
// back, each row in both directions. It leaves out the squares on the edge of the grid.
func (f *field) spread() {
	height := len(f.sites) / f.width
	pass := func(x, y, from int) {
		if f.distances[from] < math.MaxFloat32 {
			f.offer(x, y, f.sites[from])
		}
	}
	sweep := func(y, previous int) {
		for x := 1; x < f.width-1; x++ {
			pass(x, y, previous*f.width+x)
			pass(x, y, y*f.width+x-1)
		}
		for x := f.width - 2; x > 0; x-- {
			pass(x, y, y*f.width+x+1)
		}
	}
	for y := 1; y < height-1; y++ {
		sweep(y, y-1)
	}
	for y := height - 2; y > 0; y-- {
		sweep(y, y+1)
	}
}

// clearOutside takes the segment from each square that can be reached from the edge of the grid
// without coming near a road. Land that roads enclose keeps its segments.
func (f *field) clearOutside(nearest []road.Segment, reachSquared float32) {
	nearest[0] = noSegment
	for stack := []int{0}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, next := range [...]int{at - f.width, at + f.width, at - 1, at + 1} {
			if next >= 0 && next < len(nearest) && nearest[next] != noSegment && f.distances[next] > reachSquared {
				nearest[next], stack = noSegment, append(stack, next)
			}
		}
	}
}
