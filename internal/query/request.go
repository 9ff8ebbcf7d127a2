// Package query answers questions about a history, and writes the answers. The
// command line and HTTP both go through it, so they give the same bytes.
package query

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Format is a way to write an answer.
type Format string

// The formats.
const (
	Table   Format = "table"
	JSON    Format = "json"
	CSV     Format = "csv"
	GeoJSON Format = "geojson"
	DOT     Format = "dot"
)

// ContentType returns the format's media type.
func (f Format) ContentType() string {
	return map[Format]string{
		Table: "text/plain; charset=utf-8", JSON: "application/json",
		CSV: "text/csv; charset=utf-8", GeoJSON: "application/geo+json", DOT: "text/vnd.graphviz; charset=utf-8",
	}[f]
}

// ParameterError is a mistake in one parameter of a request. Parameters and
// flags have the same names.
type ParameterError struct{ Name, Reason string }

func (e *ParameterError) Error() string { return e.Name + ": " + e.Reason }

func mistake(name, format string, args ...any) error {
	return &ParameterError{name, fmt.Sprintf(format, args...)}
}

// Request says which ticks are asked about, and how. Zero fields were not given.
type Request struct {
	At, From, To string // kept as text, since only the history knows the zone
	K            int
	Limit        int    // ticks in a page
	Top          int    // jams in a ranking
	Of           string // blocks or partitions, in an evolution graph
	Method       string // how partitions are made
	Format       Format
}

// Parameters names what Parse accepts.
var Parameters = []string{"at", "from", "to", "k", "limit", "top", "of", "method", "format"}

// Parse checks all that can be checked without a history. The format is JSON
// unless one is given.
func Parse(values url.Values) (Request, error) {
	r := Request{Format: JSON}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if len(values[name]) > 1 {
			return r, mistake(name, "is given more than once")
		}
		if err := r.set(name, values.Get(name)); err != nil {
			return r, err
		}
	}
	if r.At != "" && (r.windowed() || r.Limit > 0) {
		return r, mistake("at", "names one tick, so it does not go with from, to or limit")
	}
	return r, nil
}

func (r *Request) set(name, text string) (err error) {
	switch name {
	case "at":
		r.At = text
	case "from":
		r.From = text
	case "to":
		r.To = text
	case "k":
		r.K, err = parseCount(name, text)
		return err
	case "limit":
		r.Limit, err = parseCount(name, text)
		return err
	case "top":
		if r.Top, err = parseCount(name, text); r.Top > mostTop {
			return mistake(name, "can be at most %d", mostTop)
		}
		return err
	case "of":
		if r.Of = text; text != "blocks" && text != "partitions" {
			return mistake(name, "%q is neither blocks nor partitions", text)
		}
		return nil
	case "method":
		if r.Method = text; text != byTracker && text != byAlphaCut {
			return mistake(name, "%q is neither %s nor %s", text, byTracker, byAlphaCut)
		}
		return nil
	case "format":
		if r.Format = Format(text); r.Format.ContentType() == "" {
			return mistake(name, "%q is not one of table, json, csv, geojson and dot", text)
		}
		return nil
	default:
		return mistake(name, "is not a parameter; use %s", strings.Join(Parameters, ", "))
	}
	_, err = ParseTime(name, text, time.UTC)
	return err
}

func (r Request) windowed() bool { return r.From != "" || r.To != "" }

func (r Request) oneTick() bool { return !r.windowed() && r.Limit == 0 }

// takes refuses the parameters that belong to one question, but for those named.
func (r Request) takes(own ...string) error {
	switch {
	case r.Top != 0 && !slices.Contains(own, "top"):
		return mistake("top", "is only for jams")
	case r.Of != "" && !slices.Contains(own, "of"):
		return mistake("of", "is only for evolution")
	case r.Method != "" && !slices.Contains(own, "method"):
		return mistake("method", "is only for partitions")
	}
	return nil
}

func parseCount(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, mistake(name, "%q is not a whole number of at least 1", text)
	}
	return n, nil
}
