package carto

import (
	"fmt"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// ParseWKT reads a line in well-known text, without any heights and measures,
// which orb's parser refuses. It returns nil for one that is blank or EMPTY.
func ParseWKT(text string) (orb.LineString, error) {
	kind, body, _ := strings.Cut(text, "(")
	kind = strings.ToUpper(kind)
	if text == "" || strings.HasSuffix(kind, "EMPTY") {
		return nil, nil
	}
	malformed := func() error { return fmt.Errorf("the geometry %s is not a WKT LINESTRING", table.Quote(text)) }
	if !strings.Contains(kind, "LINESTRING") || !strings.HasSuffix(body, ")") {
		return nil, malformed()
	}
	var parts []orb.LineString
	for part := range strings.SplitSeq(strings.TrimRight(body, ") "), ")") {
		var line orb.LineString
		for point := range strings.SplitSeq(strings.TrimLeft(part, ", (\t\n"), ",") {
			fields := strings.Fields(point)
			if len(fields) < 2 || len(fields) > 4 {
				return nil, malformed()
			}
			line = append(line, orb.Point{table.Number(fields[0]), table.Number(fields[1])})
			if !road.Placed(line[len(line)-1]) {
				return nil, malformed()
			}
		}
		parts = append(parts, line)
	}
	line, _, err := Chain(parts)
	return line, err
}
