// Package osrm implements the route and table services of OSRM's HTTP API: it reads
// their requests and shapes their answers. It does no I/O.
package osrm

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/paulmach/orb"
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
	Code   string
	Option string // the one at fault, if any
	Reason string
}

func (e *Error) Error() string {
	if e.Option == "" {
		return e.Reason
	}
	return e.Option + ": " + e.Reason
}

func invalid(option, format string, args ...any) error {
	return &Error{InvalidQuery, option, fmt.Sprintf(format, args...)}
}

// The size of the largest request. These are round numbers, and were not measured.
const (
	maxPoints = 500
	maxPairs  = 250 * 250
)

// Request is a checked request to one service.
type Request struct {
	At string // kept as text, since only a history knows the zone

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
		return nil, &Error{TooBig, "coordinates", fmt.Sprintf("%d are more than the %d that a request may have", len(points), maxPoints)}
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
		return nil, &Error{TooBig, "", fmt.Sprintf("%d pairs are more than the %d that a table may have; ask for fewer sources at a time", pairs, maxPairs)}
	}
	return r, nil
}
