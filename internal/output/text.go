// Package output writes tables, CSV, JSON, GeoJSON, Parquet, DOT and SVG. It knows nothing of
// what is asked or of where the answers come from.
package output

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Time writes a time as users see it: RFC 3339, in the time's own zone.
func Time(t time.Time) string { return t.Format(time.RFC3339Nano) }

// TimeIn is Time in another zone, usually a history's.
func TimeIn(t time.Time, zone *time.Location) string { return Time(t.In(zone)) }

// Text writes the value of one cell. A missing value is nil, and is written as "".
func Text(cell any) string {
	switch cell := cell.(type) {
	case nil:
		return ""
	case string:
		return cell
	case float64:
		return strconv.FormatFloat(cell, 'f', -1, 64)
	case time.Time:
		return Time(cell)
	default:
		return fmt.Sprint(cell)
	}
}

// Optional returns the cell for a value that may be missing.
func Optional[T any](p *T) any {
	if p == nil {
		return nil
	}
	return *p
}

// Printable quotes text that holds control characters or invalid UTF-8, which
// could break the columns of a table or be obeyed by a terminal.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(text)
	}
	return text
}

// List joins one or more words as a sentence does: "a, b or c" for the conjunction "or".
func List[T ~string](words []T, conjunction string) string {
	text := string(words[0])
	for i, word := range words[1:] {
		separator := ", "
		if i == len(words)-2 {
			separator = " " + conjunction + " "
		}
		text += separator + string(word)
	}
	return text
}

// Format is a way to write an answer.
type Format string

// The formats.
const (
	HTML    Format = "html"
	Table   Format = "table"
	JSON    Format = "json"
	CSV     Format = "csv"
	GeoJSON Format = "geojson"
	DOT     Format = "dot"
	SVG     Format = "svg"
)

// ContentType returns the format's media type, or "" if there is no such format.
func (f Format) ContentType() string {
	return map[Format]string{
		HTML:  "text/html; charset=utf-8",
		Table: "text/plain; charset=utf-8", JSON: "application/json",
		CSV: "text/csv; charset=utf-8", GeoJSON: "application/geo+json", DOT: "text/vnd.graphviz; charset=utf-8",
		SVG: "image/svg+xml",
	}[f]
}
