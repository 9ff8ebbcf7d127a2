// Package osrm implements the route and table services of OSRM's HTTP API: it reads
// their requests and shapes their answers. It does no I/O.
package osrm

import (
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/twpayne/go-polyline"
)

// Service is the first part of a request's path.
type Service string

// The services.
const (
	Route Service = "route"
	Table Service = "table"
)

// The codes of an Error.
const (
	InvalidQuery = "InvalidQuery"
	NoRoute      = "NoRoute"
	NoSegment    = "NoSegment"
	TooBig       = "TooBig"
)

// Error is a request that has no answer. OSRM sends each with status 400.
type Error struct {
	Code    string
	Option  string // the one at fault, if any
	Reason  string
	Message string // OSRM's own words, where clients parse them
}

func (e *Error) Error() string {
	if e.Option == "" {
		return e.Reason
	}
	return e.Option + ": " + e.Reason
}

func invalid(option, format string, args ...any) error {
	return &Error{Code: InvalidQuery, Option: option, Reason: fmt.Sprintf(format, args...)}
}

// The size of the largest request. These are round numbers, and were not measured.
const (
	maxPoints = 500
	maxPairs  = 250 * 250
)

// Request is a checked request to one service.
type Request struct {
	// When holds the options at, ahead and version as text, since only a history can read them.
	When url.Values

	service                     Service
	points                      []orb.Point
	radiuses                    []float64 // by point
	sources, destinations       []int     // positions in points
	annotations                 []string
	geometries, overview        string
	steps, hints, skipWaypoints bool
}

// Parse reads the last part of a request's path, unescaped, and its raw query.
func Parse(service Service, coordinates, query string) (*Request, error) {
	points, query, err := readPoints(coordinates, query)
	switch {
	case err != nil:
		return nil, err
	case len(points) < 2:
		return nil, invalid("coordinates", "give at least two")
	case len(points) > maxPoints:
		return nil, &Error{Code: TooBig, Option: "coordinates", Reason: fmt.Sprintf("%d are more than the %d that a request may have", len(points), maxPoints)}
	}
	// OSRM's lists have unescaped semicolons, which net/url refuses.
	values, err := url.ParseQuery(strings.ReplaceAll(query, ";", "%3B"))
	if err != nil {
		return nil, invalid("", "query string: %v", err)
	}
	r := newRequest(service, points)
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if len(values[name]) > 1 {
			return nil, invalid(name, "is given more than once")
		}
		if err := r.set(name, values.Get(name)); err != nil {
			return nil, invalid(name, "%v", err)
		}
	}
	if pairs := len(r.sources) * len(r.destinations); service == Table && pairs > maxPairs {
		return nil, &Error{Code: TooBig, Option: "", Reason: fmt.Sprintf("%d pairs are more than the %d that a table may have; ask for fewer sources at a time", pairs, maxPairs)}
	}
	return r, nil
}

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
