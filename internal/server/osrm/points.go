package osrm

import (
	"math"
	"net/url"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/twpayne/go-polyline"
)

// codecs are by the name that requests give them. A polyline has y before x.
var codecs = map[string]polyline.Codec{"polyline": {Dim: 2, Scale: 1e5}, "polyline6": {Dim: 2, Scale: 1e6}}

// readPoints returns a request's coordinates, and the query that follows them.
func readPoints(text, query string) (points []orb.Point, rest string, err error) {
	name, encoded, _ := strings.Cut(text, "(")
	codec, isPolyline := codecs[name]
	if isPolyline && !strings.Contains(encoded, ")") {
		// A polyline may hold question marks, and OSRM takes them unescaped.
		inside, after, _ := strings.Cut(query, ")")
		suffix, options, _ := strings.Cut(after, "?")
		if more, err := url.PathUnescape(inside); err == nil && inside != query {
			encoded, query = encoded+"?"+more+")"+suffix, options
		}
	}
	switch {
	case strings.HasSuffix(text, ".flatbuffers"):
		return nil, "", invalid("format", "flatbuffers is not supported; use json")
	case isPolyline:
		points, err = decodePoints(codec, strings.TrimSuffix(encoded, ".json"))
	default:
		points, err = splitPoints(strings.TrimSuffix(text, ".json"))
	}
	return points, query, err
}

func decodePoints(codec polyline.Codec, text string) (points []orb.Point, err error) {
	encoded, closed := strings.CutSuffix(text, ")")
	if !closed {
		return nil, invalid("coordinates", "the polyline must end with ) or ).json")
	}
	pairs, _, err := codec.DecodeCoords([]byte(encoded))
	if err != nil {
		return nil, invalid("coordinates", "the polyline is malformed: %v", err)
	}
	for _, pair := range pairs {
		points = append(points, orb.Point{pair[1], pair[0]})
	}
	return points, nil
}

func splitPoints(text string) (points []orb.Point, err error) {
	for pair := range strings.SplitSeq(text, ";") {
		first, second, _ := strings.Cut(pair, ",")
		x, okX := finite(first)
		y, okY := finite(second)
		if !okX || !okY {
			return nil, invalid("coordinates", "%q is not longitude,latitude", pair)
		}
		points = append(points, orb.Point{x, y})
	}
	return points, nil
}

func finite(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// geometry writes a line in the form that the request asks for.
func (r *Request) geometry(line orb.LineString) any {
	if codec, ok := codecs[r.geometries]; ok {
		pairs := make([][]float64, len(line))
		for i, p := range line {
			pairs[i] = []float64{p[1], p[0]}
		}
		return string(codec.EncodeCoords(nil, pairs))
	}
	rounded := make(orb.LineString, len(line))
	for i, p := range line {
		rounded[i] = location(p)
	}
	return geojson.NewGeometry(rounded)
}

func location(p orb.Point) orb.Point {
	return orb.Point{math.Round(p[0]*1e6) / 1e6, math.Round(p[1]*1e6) / 1e6}
}

func tenths(x float64) float64 { return math.Round(x*10) / 10 }
