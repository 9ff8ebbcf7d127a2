package layout

import (
	"strings"

	"github.com/tailback/tailback/internal/input/network/geolines"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Places holds what the rows of a log say of where its segments are. The first row of each
// that says anything counts.
type Places struct {
	Links geolines.Logged
	Sites map[string]sites.Site // by the log's id

	known []bool // by Detector
}

// notingPlaces returns detectorOf, made to fill the Reader's Places too.
func (s *logTable) notingPlaces(detectorOf func(table.Row) Detector) func(table.Row) Detector {
	p, segment := &s.Places, s.at("segment")
	link, site := p.Links.RowReader(s.table), sites.RowReader(s.table)
	if segment == table.Absent || link == nil && site == nil {
		return detectorOf
	}
	if p.Sites == nil {
		p.Sites = map[string]sites.Site{}
	}
	return func(row table.Row) Detector {
		d := detectorOf(row)
		if missing := int(d) + 1 - len(p.known); missing > 0 {
			p.known = append(p.known, make([]bool, missing)...)
		}
		if p.known[d] || row.Cells[segment] == "" {
			return d
		}
		id := strings.Clone(row.Cells[segment])
		p.known[d] = link != nil && link(id, row)
		if site != nil {
			p.Sites[id] = site(row)
			p.known[d] = p.known[d] || road.Placed(p.Sites[id].Point) || link == nil && p.Sites[id].Postmile != nil
		}
		return d
	}
}
