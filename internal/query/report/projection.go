package report

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// projection takes coordinates to pixels.
type projection struct {
	bound         orb.Bound
	xScale, scale float64 // pixels for a unit of x, and of y
	height        int
	cropped       bool
}

// pixel returns the nearest point of a grid with this spacing.
func (p projection) pixel(at orb.Point, grid int) image.Point {
	centre := p.bound.Center()
	snap := func(x float64) int { return grid * int(math.Round(x/float64(grid))) }
	return image.Pt(snap(drawingWidth/2+(at[0]-centre[0])*p.xScale), snap(float64(p.height)/2-(at[1]-centre[1])*p.scale))
}

// The map leaves out the outermost points on each side, if that makes the rest this much larger. So one
// long road out of town, or a node with wrong coordinates, does not shrink the town.
const (
	outlyingShare = 0.01
	cropGain      = 1.3
)

// project fits a network into the drawing, and keeps some places in view. It fails unless most segments have coordinates.
func project(net *road.Network, places orb.MultiPoint) (p projection, ok bool) {
	var all orb.LineString
	placed := 0
	for s := range road.Segment(net.NumSegments()) {
		before := len(all)
		all = net.AppendLine(all, s)
		placed += min(len(all)-before, 1)
	}
	if 2*placed <= net.NumSegments() || all.Bound().Min == all.Bound().Max {
		return p, false
	}
	inner := innerBound(all)
	for _, place := range places {
		inner = inner.Extend(place)
	}
	whole, cropped := fit(all.Bound(), net.Space), fit(inner, net.Space)
	if inner.Min != inner.Max && cropped.scale > cropGain*whole.scale {
		cropped.cropped = true
		return cropped, true
	}
	return whole, true
}

func innerBound(points orb.LineString) (b orb.Bound) {
	sorted, skip := make([]float64, len(points)), int(outlyingShare*float64(len(points)))
	for axis := range 2 {
		for i, point := range points {
			sorted[i] = point[axis]
		}
		slices.Sort(sorted)
		b.Min[axis], b.Max[axis] = sorted[skip], sorted[len(sorted)-1-skip]
	}
	return b
}

func fit(bound orb.Bound, space road.Space) projection {
	stretch := 1.0
	if space != road.Projected {
		stretch = math.Cos(bound.Center().Lat() * math.Pi / 180)
	}
	width, height := (bound.Right()-bound.Left())*stretch, bound.Top()-bound.Bottom()
	scale := min((drawingWidth-2*mapMargin)/width, (mapHeight-2*mapMargin)/height)
	return projection{bound: bound, xScale: scale * stretch, scale: scale, height: max(int(height*scale)+2*mapMargin, mapHeight/3)}
}
