package gmns

import (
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
		line, err := carto.ParseWKT(row.Cells[geometry])
		if err != nil {
			return row.Errorf("%w", err)
		}
		r.lines[strings.Clone(row.Cells[id])] = line
		return nil
	})
}

// shape gives a link its bends, and places those of its nodes that have no place.
func (r *reader) shape(link *road.Link, row table.Row, c linkColumns) error {
	line, err := carto.ParseWKT(row.Cell(c.geometry))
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
