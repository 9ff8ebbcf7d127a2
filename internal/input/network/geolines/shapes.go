package geolines

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"github.com/twpayne/go-polyline"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// shapes reads the lines in the cells of a table.
type shapes struct{ latitudeFirst, cut carto.Tally }

// parse reads WKT, a GeoJSON geometry, a list of points or an encoded polyline. It returns
// nil for a blank cell.
func (s *shapes) parse(cell string) (orb.LineString, error) {
	switch {
	case cell == "" || strings.Contains(strings.ToUpper(cell), "LINESTRING") && !strings.HasPrefix(cell, "{"):
		return carto.ParseWKT(cell)
	case strings.HasPrefix(cell, "{") && strings.Contains(cell, `"`):
		var ft feature
		if err := json.Unmarshal([]byte(cell), &ft.Geometry); err == nil {
			line, _, err := ft.line()
			return line, err
		}
	case !strings.ContainsAny(cell, "0123456789"): // an encoded polyline has no digits
		if line := decodePolyline(cell); len(line) > 1 {
			return line, nil
		}
	default:
		if line := s.parsePoints(cell); len(line) > 1 {
			return line, nil
		}
	}
	return nil, fmt.Errorf("the geometry %s is not a line in WKT or GeoJSON, a list of points or an encoded polyline", table.Quote(cell))
}

// decodePolyline reads Google's encoding with five decimals, or six if five are off the globe.
func decodePolyline(cell string) (line orb.LineString) {
	for _, scale := range []float64{1e5, 1e6} {
		points, _, err := polyline.Codec{Dim: 2, Scale: scale}.DecodeCoords([]byte(cell))
		line = nil
		for _, p := range points {
			line = append(line, orb.Point{p[1], p[0]})
		}
		// A short word can be decoded too, as a line near 0° 0°.
		if err == nil && len(line) > 0 && planar.Distance(line[0], orb.Point{}) > 1 && !slices.ContainsFunc(line, sites.OffGlobe) {
			return line
		}
	}
	return nil
}

// parsePoints reads pairs of degrees. The latitude is first, unless it would be off the
// globe or the list is nested as GeoJSON's are. Agencies cut long lists short, even within
// a number, so the line ends before a point that is broken or lies far from the last.
func (s *shapes) parsePoints(cell string) (line orb.LineString) {
	const maxStep = 0.2   // degrees; a judgement
	const cutLength = 250 // databases often cut text at 255 characters
	numbers := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(" ,;|()[]\t\r\n", r) })
	if len(numbers) < 4 {
		return nil
	}
	first, second := math.Abs(table.Number(numbers[0])), math.Abs(table.Number(numbers[1]))
	nested := strings.HasPrefix(cell, "[")
	longitudeFirst := first > 90 || second <= 90 && nested
	if !longitudeFirst && second <= 90 {
		s.latitudeFirst.Add(cell)
	}
	for i := 0; i+1 < len(numbers); i += 2 {
		p := orb.Point{table.Number(numbers[i+1]), table.Number(numbers[i])}
		if longitudeFirst {
			p[0], p[1] = p[1], p[0]
		}
		cutShort := len(cell) >= cutLength && !nested && i > 2 && i+2 == len(numbers) && len(numbers[i+1])+2 < len(numbers[i-1])
		if !road.Placed(p) || sites.OffGlobe(p) || cutShort || i > 2 && !nested && planar.Distance(p, line[len(line)-1]) > maxStep {
			break
		}
		line = append(line, p)
	}
	if 2*len(line) < len(numbers) {
		s.cut.Add(cell)
	}
	return line
}
