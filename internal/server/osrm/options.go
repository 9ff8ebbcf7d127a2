package osrm

import (
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
)

// minRadius replaces a radius of zero, which a Router would take as no limit. It is
// about a millionth of a degree, in metres.
const minRadius = 0.1

var (
	errUnsupported = errors.New("is not supported")

	legAnnotations   = []string{"duration", "distance", "speed", "weight", "nodes", "datasources"}
	tableAnnotations = []string{"duration", "distance"}
)

// newRequest returns a request with OSRM's defaults.
func newRequest(service Service, points []orb.Point) *Request {
	r := &Request{When: url.Values{}, service: service, points: points, geometries: "polyline", overview: "simplified", hints: true}
	for i := range points {
		r.radiuses, r.sources = append(r.radiuses, math.Inf(1)), append(r.sources, i)
	}
	r.destinations = r.sources
	if service == Table {
		r.annotations = []string{"duration"}
	}
	return r
}

// set takes one option. An unsupported option is still accepted with the value that
// turns it off, because clients send such values by default.
func (r *Request) set(name, value string) error {
	switch name {
	case "at", "ahead", "version":
		r.When.Set(name, value)
		return nil
	case "radiuses":
		return r.setRadiuses(value)
	case "generate_hints":
		return setFlag(&r.hints, value)
	case "skip_waypoints":
		return setFlag(&r.skipWaypoints, value)
	case "hints", "bearings", "exclude":
		return onlyEach(value, "")
	case "approaches":
		return onlyEach(value, "unrestricted")
	case "snapping":
		return only(value, "default")
	}
	if r.service == Table {
		return r.setForTable(name, value)
	}
	return r.setForRoute(name, value)
}

func (r *Request) setForRoute(name, value string) error {
	switch name {
	case "steps":
		return setFlag(&r.steps, value)
	case "geometries":
		r.geometries = value
		return only(value, "polyline", "polyline6", "geojson")
	case "overview":
		r.overview = value
		return only(value, "simplified", "full", "false")
	case "annotations":
		switch value {
		case "true":
			value = strings.Join(legAnnotations, ",")
		case "false":
			return nil
		}
		return r.setAnnotations(value, legAnnotations)
	case "alternatives":
		// OSRM does not promise alternatives either, so one route is a valid answer.
		if n, err := strconv.Atoi(value); err == nil && n >= 0 {
			return nil
		}
		return only(value, "true", "false", "a number")
	case "continue_straight":
		if len(r.points) == 2 { // no point is passed on the way
			return only(value, "default", "false", "true")
		}
		return only(value, "default", "false")
	}
	return errUnsupported
}

func (r *Request) setForTable(name, value string) error {
	switch name {
	case "sources":
		return r.setPositions(&r.sources, value)
	case "destinations":
		return r.setPositions(&r.destinations, value)
	case "annotations":
		return r.setAnnotations(value, tableAnnotations)
	case "fallback_coordinate":
		return only(value, "input")
	case "scale_factor":
		return only(value, "1", "1.0")
	}
	return errUnsupported
}

func (r *Request) setAnnotations(value string, known []string) error {
	r.annotations = strings.Split(value, ",")
	for _, name := range r.annotations {
		if err := only(name, known...); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) wants(annotation string) bool { return slices.Contains(r.annotations, annotation) }

func (r *Request) setRadiuses(value string) error {
	list := strings.Split(value, ";")
	if len(list) != len(r.points) {
		return fmt.Errorf("has %d entries for %d coordinates", len(list), len(r.points))
	}
	for i, text := range list {
		if text == "" || text == "unlimited" {
			continue
		}
		radius, ok := finite(text)
		if !ok || radius < 0 {
			return fmt.Errorf("%q is neither metres nor unlimited", text)
		}
		r.radiuses[i] = max(radius, minRadius)
	}
	return nil
}

func (r *Request) setPositions(positions *[]int, value string) error {
	if value == "all" {
		return nil
	}
	*positions = nil
	for text := range strings.SplitSeq(value, ";") {
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(r.points) {
			return fmt.Errorf("%q is not the index of a coordinate, from 0 to %d", text, len(r.points)-1)
		}
		*positions = append(*positions, i)
	}
	return nil
}

func setFlag(flag *bool, value string) error {
	*flag = value == "true"
	return only(value, "true", "false")
}

// only refuses a value that is not among the supported ones.
func only(value string, supported ...string) error {
	if slices.Contains(supported, value) {
		return nil
	}
	return fmt.Errorf("%q is not supported; use %s", value, strings.Join(supported, ", "))
}

// onlyEach accepts a list whose entries are all empty or the supported one.
func onlyEach(list, supported string) error {
	for value := range strings.SplitSeq(list, ";") {
		if value != "" && value != supported {
			return errUnsupported
		}
	}
	return nil
}
