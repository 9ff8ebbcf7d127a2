package report

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/analysis/overview"
	"github.com/tailback/tailback/road"
)

// The width of every drawing, and the greatest height of the map, in about the pixels that they take on paper.
const (
	drawingWidth = 700
	mapHeight    = 400
)

// places is the section that shows where the congestion was: on a map, or else in strips.
type places struct {
	Caption string
	Height  int
	Layers  []layer
	Strips  []strip
	Markers []marker
	Labels  []label
	Ruler   *ruler
	Legend  []key
}

// marker is a bottleneck's rank in a circle at X,Y, with a line to its place.
type marker struct {
	Rank           int
	X, Y           int
	PlaceX, PlaceY int
}

// label is text in a drawing.
type label struct {
	X, Y int
	Text string
}

// markerRoom is the distance between the centres of two markers that just clear each other.
const markerRoom = 21

func (f *findings) places() places {
	sums := make([]overview.Sum, len(f.tally.Segments))
	for s, segment := range f.tally.Segments {
		sums[s] = segment.Sum
	}
	colours := f.scaleFor(sums)
	classes := make([]string, len(sums))
	for s, sum := range sums {
		classes[s] = colours.class(sum)
	}
	for _, s := range f.segmentsOf(f.bottlenecks.Suspect) {
		classes[s] = suspectClass
	}
	p := places{Caption: "The share of each segment’s readings that were congested.", Legend: colours.legend()}
	if !f.judgesCongestion() {
		p.Caption = "Each segment’s mean " + f.levelName() + "."
	}
	for _, other := range []key{{suspectClass, "suspect detector"}, {unmeasuredClass, "no readings"}} {
		if slices.Contains(classes, other.Class) {
			p.Legend = append(p.Legend, other)
		}
	}
	if len(f.bottlenecks.Bottlenecks) > 0 {
		p.Caption += " Numbers are the ranks of the bottlenecks."
	}
	if !f.drawMap(&p, classes) {
		f.drawStrips(&p, classes, f.worstFirst(colours))
	}
	return p
}

// worstFirst lists the segments that have readings, by falling figure.
func (f *findings) worstFirst(colours scale) (order []road.Segment) {
	for s, segment := range f.tally.Segments {
		if segment.Readings > 0 {
			order = append(order, road.Segment(s))
		}
	}
	slices.SortStableFunc(order, func(a, b road.Segment) int {
		return cmp.Compare(colours.of(f.tally.Segments[b].Sum), colours.of(f.tally.Segments[a].Sum))
	})
	return order
}
