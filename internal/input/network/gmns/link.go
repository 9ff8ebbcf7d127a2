package gmns

import (
	"math"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

type linkColumns struct {
	id, from, to, directed, name, length, lanes, speed, geometry, geometryID, direction int
	uses, facility, linkType                                                            int
}

func (r *reader) readLinks(t *table.Reader) error {
	var c linkColumns
	if err := t.Header.Bind(
		table.Column{Name: "link_id", At: &c.id, Required: true},
		table.Column{Name: "from_node_id", At: &c.from, Required: true},
		table.Column{Name: "to_node_id", At: &c.to, Required: true},
		table.Column{Name: "directed", At: &c.directed},
		table.Column{Name: "name", At: &c.name},
		table.Column{Name: "length", At: &c.length},
		table.Column{Name: "lanes", At: &c.lanes},
		table.Column{Name: "free_speed", At: &c.speed},
		table.Column{Name: "geometry", At: &c.geometry},
		table.Column{Name: "geometry_id", At: &c.geometryID},
		table.Column{Name: "dir_flag", At: &c.direction},
		table.Column{Name: "allowed_uses", At: &c.uses},
		table.Column{Name: "facility_type", At: &c.facility},
		table.Column{Name: "link_type_name", At: &c.linkType},
	); err != nil {
		return err
	}
	return r.each(t, func(row table.Row) error {
		if !r.firstRules && !r.allowsCars(row, c) {
			r.closed.Add(row.Cells[c.id])
			return nil
		}
		link, err := r.link(t, row, c)
		if err != nil {
			return err
		}
		if err := r.shape(&link, row, c); err != nil {
			return err
		}
		twoWay, err := isTwoWay(row, c.directed)
		if err != nil {
			return err
		}
		_, err = r.builder.Add(link)
		if err == nil && twoWay {
			_, err = r.builder.Add(carto.Reverse(link))
		}
		if err != nil {
			return row.Errorf("%w", err)
		}
		return nil
	})
}

func (r *reader) link(t *table.Reader, row table.Row, c linkColumns) (road.Link, error) {
	h := t.Header
	for _, column := range []int{c.id, c.from, c.to} {
		if row.Cells[column] == "" {
			return road.Link{}, row.Errorf("%s is blank", h.Names[column])
		}
	}
	var numbers [3]float64
	for i, column := range []int{c.length, c.speed, c.lanes} {
		if cell := row.Cell(column); cell != "" {
			numbers[i] = t.Number(cell)
			if !(numbers[i] >= 0) {
				return road.Link{}, row.Errorf("%s is %s; give a number from 0 up, or leave it blank", h.Names[column], table.Quote(cell))
			}
		}
	}
	length, speed, lanes := numbers[0], numbers[1], numbers[2]
	if lanes > math.MaxUint8 || lanes != math.Trunc(lanes) {
		return road.Link{}, row.Errorf("lanes is %v; give a whole number up to %d", lanes, math.MaxUint8)
	}
	return road.Link{
		ID:        strings.Clone(row.Cells[c.id]),
		From:      r.builder.Node(strings.Clone(row.Cells[c.from])),
		To:        r.builder.Node(strings.Clone(row.Cells[c.to])),
		Name:      strings.Clone(row.Cell(c.name)),
		Length:    length,
		FreeSpeed: speed * r.config.kmh,
		Lanes:     uint8(lanes),
	}, nil
}

// isTwoWay reads the directed column. A link that does not say is one-way.
func isTwoWay(row table.Row, column int) (bool, error) {
	switch cell := row.Cell(column); strings.ToLower(cell) {
	case "", "true", "t", "yes", "y", "1", "1.0":
		return false, nil
	case "false", "f", "no", "n", "0", "0.0":
		return true, nil
	default:
		return false, row.Errorf("directed is %s; give true or false", table.Quote(cell))
	}
}
