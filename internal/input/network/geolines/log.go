package geolines

import (
	"slices"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Logged gathers the links that the rows of a log describe. The zero value is ready to use.
type Logged struct {
	links  map[string]draft // only the line and the properties are set
	shapes shapes
}

// RowReader returns a function that notes the link in a row, and reports whether the row has
// a line. It returns nil if the table has no columns of geometry.
func (l *Logged) RowReader(t *table.Reader) func(id string, row table.Row) bool {
	columns := newTableColumns(t, nil)
	if columns.geometry == nil {
		return nil
	}
	// Other columns may mean something else in a log, as a speed limit's unit does.
	wanted := slices.Concat(nameKeys, otherNames, lengthKeys, laneKeys, []string{"direction", "dir"})
	for at, key := range columns.keys {
		if !slices.Contains(wanted, key) {
			columns.keys[at] = ""
		}
	}
	if l.links == nil {
		l.links = map[string]draft{}
	}
	return func(id string, row table.Row) bool {
		line, _ := rowLine(t, row, columns.geometry, &l.shapes) // Network counts the links that have no line
		if line != nil {
			l.links[id] = draft{Link: road.Link{Bends: line}, properties: columns.properties(row)}
		}
		return line != nil
	}
}

// Network returns a network with a one-way segment for each id, or nil if most have no line.
func (l *Logged) Network(ids []string, o carto.Options) (*road.Network, error) {
	if len(l.links) == 0 || 2*len(l.links) < len(ids) {
		return nil, nil //nolint:nilnil // it is no error for a log to describe no links
	}
	r := newReader(Options{Options: o})
	r.fromTable, r.inLog, r.shapes = true, true, l.shapes
	var islands carto.Tally
	for i, id := range ids {
		link, ok := l.links[id]
		if !ok {
			link.properties = properties{"fromnode": id + ":start", "tonode": id + ":end"}
			islands.Add(id)
		}
		link.properties["id"], link.properties["directed"] = id, "true"
		if err := r.add(i+1, link.properties, "", slices.Clone(link.Bends), true); err != nil {
			return nil, err
		}
	}
	islands.Warn(o, "segments that are islands, as the log gives them no line that can be read")
	return r.finish("the log's links", "")
}
