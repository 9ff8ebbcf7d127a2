package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/analysis/queues"
	"github.com/tailback/tailback/road"
)

// strip is a road drawn as a straight row of its segments.
type strip struct {
	Y     int
	Title string
	Cells []cell
}

type cell struct {
	X, Width int
	Class    string
}

// These keep the strips within half a page, and their segments wide enough to see.
const (
	maxStrips   = 6
	stripReach  = 30 // segments before and after the one that a strip is drawn for
	stripHeight = 116
	idRoom      = 11 // the width that an upright id takes
	maxID       = 11 // characters
)

// drawStrips draws the roads of the ranked bottlenecks, and then those of the worst segments.
func (f *findings) drawStrips(p *places, classes []string, worst []road.Segment) {
	ranked, drawn := f.segmentsOf(f.bottlenecks.Bottlenecks), map[road.Segment]bool{}
	var paths [][]road.Segment
	var alone []road.Segment // those that join no other
	for _, s := range slices.Concat(ranked, worst) {
		if drawn[s] || len(paths) == maxStrips-1 {
			continue
		}
		path := queues.Extend(f.net, f.graph, []road.Segment{s}, stripReach, stripReach)
		if len(path) > 1 {
			paths = append(paths, path)
		} else if len(alone) < 2*stripReach {
			alone = append(alone, s)
		} else {
			continue
		}
		for _, u := range path {
			drawn[u] = true
		}
	}
	for _, path := range paths {
		title := shorten(cmp.Or(f.net.Names[path[len(path)/2]], "A road without a name"), maxName/2)
		if metres := f.lengthOf(path); metres > 0 {
			title += ", " + f.amount(metres/1000, "km")
		}
		f.addStrip(p, title+": traffic runs from left to right", path, classes, ranked)
	}
	if alone != nil {
		f.addStrip(p, "Segments that are not on a known road, in no order of place", alone, classes, ranked)
	}
	p.Caption += " The network has no coordinates, so roads are drawn straight."
	if len(drawn) < len(classes) {
		p.Caption += fmt.Sprintf(" These are the worst, with %s of its %s.", number(float64(len(drawn))), counted(len(classes), "segment"))
	}
}

// lengthOf returns 0 unless every segment has a length.
func (f *findings) lengthOf(path []road.Segment) (metres float64) {
	for _, s := range path {
		if f.net.Lengths[s] == 0 {
			return 0
		}
		metres += f.net.Lengths[s]
	}
	return metres
}

func (f *findings) addStrip(p *places, title string, path []road.Segment, classes []string, ranked []road.Segment) {
	const width = drawingWidth - markerRoom
	row, total := strip{Y: p.Height, Title: title}, f.lengthOf(path)
	x, lastID, lastMarker := 0.0, -idRoom, -markerRoom
	for _, s := range path {
		share := 1 / float64(len(path))
		if total > 0 {
			share = f.net.Lengths[s] / total
		}
		left, right := int(x), int(x+share*width)
		x += share * width
		row.Cells = append(row.Cells, cell{left, max(right-left, 1), classes[s]})
		if middle := (left + right) / 2; middle-lastID >= idRoom {
			p.Labels, lastID = append(p.Labels, label{middle, row.Y + 64, shorten(f.net.SegmentIDs[s], maxID)}), middle
		}
		if rank := slices.Index(ranked, s); rank >= 0 {
			lastMarker = min(max(right, lastMarker+markerRoom, markerRoom/2), width+markerRoom/2)
			p.Markers = append(p.Markers, marker{rank + 1, lastMarker, row.Y + 28, right, row.Y + 44})
		}
	}
	p.Strips, p.Height = append(p.Strips, row), p.Height+stripHeight
}
