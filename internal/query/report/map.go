package report

import (
	"fmt"
	"image"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/tailback/tailback/road"
)

// layer is all the lines of one class, as an SVG path.
type layer struct {
	Class, Path string
	Width       float64
}

// ruler is a map's scale bar.
type ruler struct {
	Width int
	Text  string
}

const (
	mapMargin = 24
	// maxStrokes bounds the straight lines of a map, which take up to 15 bytes each. A network
	// with more is drawn on a coarser grid. It is about one for each ten pixels.
	maxStrokes = 25_000
)

// drawMap reports whether the network has the coordinates for a map.
func (f *findings) drawMap(p *places, classes []string) bool {
	var places orb.MultiPoint
	for _, b := range f.bottlenecks.Bottlenecks {
		if b.Point != nil {
			places = append(places, *b.Point)
		}
	}
	view, ok := project(f.net, places)
	if !ok {
		return false
	}
	strokes := f.strokes(view, classes, 1)
	for grid := 2; len(strokes) > maxStrokes; grid++ {
		strokes = f.strokes(view, classes, grid)
	}
	p.Height, p.Layers, p.Ruler = view.height, layers(strokes), f.ruler(view)
	p.Caption += " Where both directions share a line, the darker one shows."
	if view.cropped {
		p.Caption += " A few outlying roads are off the map."
	}
	for i, b := range f.bottlenecks.Bottlenecks {
		if b.Point != nil {
			p.Markers = append(p.Markers, placeMarker(i+1, view.pixel(*b.Point, 1), p.Markers, view.height))
		}
	}
	return true
}

// stroke is a straight line, or a dot if its ends are the same.
type stroke [2]image.Point

// strokes returns the class of each stroke. Of the segments that share one, it takes that which is drawn last.
func (f *findings) strokes(view projection, classes []string, grid int) map[stroke]string {
	found, simplifier := map[stroke]string{}, simplify.DouglasPeucker(0.5/view.scale)
	var line orb.LineString
	for s, class := range classes {
		line = simplifier.LineString(f.net.AppendLine(line[:0], road.Segment(s)))
		for i := 1; i < len(line); i++ {
			a, b := view.pixel(line[i-1], grid), view.pixel(line[i], grid)
			if comparePoints(a, b) > 0 {
				a, b = b, a
			}
			if old, ok := found[stroke{a, b}]; !ok || compareClasses(old, class) < 0 {
				found[stroke{a, b}] = class
			}
		}
	}
	return found
}

func comparePoints(a, b image.Point) int { return slices.Compare([]int{a.X, a.Y}, []int{b.X, b.Y}) }

// compareClasses gives the order of drawing: unmeasured roads first, and then from light to dark.
func compareClasses(a, b string) int {
	return strings.Compare(strings.TrimPrefix(a, unmeasuredClass), strings.TrimPrefix(b, unmeasuredClass))
}

func layers(strokes map[stroke]string) (all []layer) {
	lines, dots := map[string][]byte{}, map[string][]byte{}
	for _, s := range slices.SortedFunc(maps.Keys(strokes), func(a, b stroke) int { return slices.CompareFunc(a[:], b[:], comparePoints) }) {
		paths, class := lines, strokes[s]
		if s[0] == s[1] {
			paths = dots
		}
		paths[class] = fmt.Appendf(paths[class], "M%d %dl%d %d", s[0].X, s[0].Y, s[1].X-s[0].X, s[1].Y-s[0].Y)
	}
	// Lines get thinner as they get more: 3 pixels for a freeway system, and 1 for all of a city's streets.
	width := math.Round(10*min(max(90/math.Sqrt(float64(len(strokes))), 1), 3.5)) / 10
	dotWidth := width
	if 2*len(lines) <= len(dots) { // point sensors
		dotWidth *= 2
	}
	for class, path := range lines {
		all = append(all, layer{class, string(path), width})
	}
	for class, path := range dots {
		all = append(all, layer{class, string(path), dotWidth})
	}
	slices.SortStableFunc(all, func(a, b layer) int { return compareClasses(a.Class, b.Class) })
	return all
}

// placeMarker finds room near a place, on a widening spiral.
func placeMarker(rank int, place image.Point, earlier []marker, height int) marker {
	inside := image.Rect(0, 0, drawingWidth, height).Inset(markerRoom / 2)
	for turn := 0.0; ; turn++ {
		sin, cos := math.Sincos(turn - 1)
		at := place.Add(image.Pt(int(cos*(markerRoom+turn)), int(sin*(markerRoom+turn))))
		touches := func(m marker) bool {
			return min(math.Hypot(float64(m.X-at.X), float64(m.Y-at.Y)), 1.5*math.Hypot(float64(m.PlaceX-at.X), float64(m.PlaceY-at.Y))) < markerRoom
		}
		if at.In(inside) && !slices.ContainsFunc(earlier, touches) || turn > drawingWidth {
			return marker{rank, at.X, at.Y, place.X, place.Y}
		}
	}
}

// ruler returns nil if the unit of the coordinates is not known.
func (f *findings) ruler(view projection) *ruler {
	if f.net.Space == road.Projected {
		return nil
	}
	const kmInDegree = 111.2 // of latitude
	perPixel, unit := f.units.Convert(kmInDegree/view.scale, "km")
	length := roundUp(70 * perPixel)
	return &ruler{int(math.Round(length / perPixel)), number(length) + " " + unit}
}
