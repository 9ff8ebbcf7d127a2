package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// leafSize is the most segments in a box that is not halved. It is a usual size for
// such trees, and no benchmark compares others.
const leafSize = 16

// spatialIndex finds the segments near a point. They are sorted along a Z curve and halved
// again and again, and each half knows its bounding box.
type spatialIndex struct {
	net      *road.Network
	segments []road.Segment // those with coordinates
	bounds   []orb.Bound    // box 1 holds all; the halves of box i are 2i and 2i+1
	unit     float64        // metres in a unit of projected coordinates
}

func newSpatialIndex(net *road.Network) *spatialIndex {
	x := &spatialIndex{net: net, unit: projectedUnit(net)}
	var whole orb.Bound
	for s := range road.Segment(net.NumSegments()) {
		if at := net.Points[net.From[s]]; road.Placed(at) && road.Placed(net.Points[net.To[s]]) {
			if len(x.segments) == 0 {
				whole = at.Bound()
			}
			whole, x.segments = whole.Extend(at), append(x.segments, s)
		}
	}
	if len(x.segments) == 0 {
		return x
	}
	keys := make([]uint32, net.NumSegments())
	for _, s := range x.segments {
		keys[s] = zOrder(net.Points[net.From[s]], whole)
	}
	slices.SortFunc(x.segments, func(a, b road.Segment) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b)) })
	x.bounds = make([]orb.Bound, 4*(len(x.segments)/leafSize+1))
	x.buildBounds(1, x.segments)
	return x
}

// projectedUnit returns the metres in one unit of projected coordinates. It compares
// the segments' stated lengths with the lengths of their lines.
func projectedUnit(net *road.Network) float64 {
	var stated, drawn float64
	var line orb.LineString
	for s := range road.Segment(net.NumSegments()) {
		if net.Space == road.Projected && net.Lengths[s] > 0 {
			line = net.AppendLine(line[:0], s)
			if len(line) > 0 {
				stated, drawn = stated+net.Lengths[s], drawn+plane{1, 1}.length(line)
			}
		}
	}
	if drawn == 0 {
		return 1
	}
	return stated / drawn
}

func zOrder(at orb.Point, whole orb.Bound) (key uint32) {
	for axis := range 2 {
		cell := uint32(math.MaxUint16 * (at[axis] - whole.Min[axis]) / cmp.Or(whole.Max[axis]-whole.Min[axis], 1))
		for bit := range 16 {
			key |= (cell >> bit & 1) << (2*bit + axis)
		}
	}
	return key
}

func (x *spatialIndex) buildBounds(box int, segments []road.Segment) orb.Bound {
	if half := len(segments) / 2; len(segments) > leafSize {
		x.bounds[box] = x.buildBounds(2*box, segments[:half]).Union(x.buildBounds(2*box+1, segments[half:]))
		return x.bounds[box]
	}
	points := make(orb.LineString, 0, 4*leafSize)
	for _, s := range segments {
		points = x.net.AppendLine(points, s)
	}
	x.bounds[box] = points.Bound()
	return x.bounds[box]
}

// planeAt returns a plane whose distances are accurate near a point.
func (x *spatialIndex) planeAt(at orb.Point) plane {
	if x.net.Space == road.Degrees {
		return plane{metresPerDegree * math.Cos(at[1]*math.Pi/180), metresPerDegree}
	}
	return plane{x.unit, x.unit}
}

// nearest returns the nearest point of an accepted segment, if one is within radius.
func (x *spatialIndex) nearest(at orb.Point, radius float64, accept func(road.Segment) bool) (best Place, ok bool) {
	best = Place{Segment: NoSegment, Distance: radius}
	p := x.planeAt(at)
	var line orb.LineString
	var search func(box int, segments []road.Segment)
	search = func(box int, segments []road.Segment) {
		switch half := len(segments) / 2; {
		case len(segments) == 0 || p.toBound(at, x.bounds[box]) > best.Distance:
		case len(segments) <= leafSize:
			for _, s := range segments {
				if !accept(s) {
					continue
				}
				line = x.net.AppendLine(line[:0], s)
				closest, along := p.project(line, at)
				if d := p.distance(at, closest); d < best.Distance {
					best = Place{Point: closest, Segment: s, Along: along, Distance: d}
				}
			}
		case p.toBound(at, x.bounds[2*box]) <= p.toBound(at, x.bounds[2*box+1]):
			search(2*box, segments[:half])
			search(2*box+1, segments[half:])
		default:
			search(2*box+1, segments[half:])
			search(2*box, segments[:half])
		}
	}
	search(1, x.segments)
	return best, best.Segment != NoSegment
}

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
