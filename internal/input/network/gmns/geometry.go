package gmns

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

func (r *reader) readGeometry(t *table.Reader) error {
	var id, geometry int
	if err := t.Header.Bind(
		table.Column{Name: "geometry_id", At: &id, Required: true},
		table.Column{Name: "geometry", At: &geometry, Required: true},
	); err != nil {
		return err
	}
	r.lines = map[string]orb.LineString{}
	return r.each(t, func(row table.Row) error {
		if _, taken := r.lines[row.Cells[id]]; taken {
			return row.Errorf("geometry %s is listed twice", table.Quote(row.Cells[id]))
		}
		line, err := parseLine(row.Cells[geometry])
		if err != nil {
			return row.Errorf("%w", err)
		}
		r.lines[strings.Clone(row.Cells[id])] = line
		return nil
	})
}

// shape gives a link its bends, and places those of its nodes that have no place.
func (r *reader) shape(link *road.Link, row table.Row, c linkColumns) error {
	line, err := parseLine(row.Cell(c.geometry))
	if err != nil {
		return row.Errorf("%w", err)
	}
	if id := row.Cell(c.geometryID); line == nil && id != "" {
		shared, ok := r.lines[id]
		line = slices.Clone(shared)
		if !ok {
			r.missingGeometry.Add(link.ID)
		}
	}
	if line == nil {
		return nil
	}
	flag, last := table.Number(row.Cell(c.direction)), len(line)-1
	if flag == -1 {
		line.Reverse()
	}
	from, to := r.point(link.From), r.point(link.To)
	if gap(from, line[last])+gap(to, line[0]) < (gap(from, line[0])+gap(to, line[last]))/2 {
		line.Reverse()
		if math.Abs(flag) == 1 {
			r.reversed.Add(link.ID)
		}
	}
	if !road.Placed(from) {
		r.place(link.From, line[0])
	}
	if !road.Placed(to) {
		r.place(link.To, line[last])
	}
	link.Bends = carto.Bends(line, r.point(link.From), r.point(link.To))
	return nil
}

func gap(node, end orb.Point) float64 {
	if !road.Placed(node) {
		return 0
	}
	return planar.Distance(node, end)
}

// parseLine reads a line in well-known text, without any heights and measures,
// which orb's parser refuses. It returns nil for one that is blank or EMPTY.
func parseLine(text string) (orb.LineString, error) {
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
	line, _, err := carto.Chain(parts)
	return line, err
}
