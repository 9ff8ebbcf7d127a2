package geolines

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// ReadTable makes a segment of each link in a table. Of rows with one id, the first counts.
func ReadTable(f source.File, o Options) (*road.Network, error) {
	t, err := table.Read(f, table.Options{IsHeader: func(names []string) bool { return IsTable(names, o.Columns) }})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	defer t.Warn(o.Warn)
	r, names := newReader(o), t.Header.Names
	columns, err := r.bind(t)
	if err != nil {
		return nil, err
	}
	logID, seen := sites.Position(names, o.Log.IDColumn), map[string]bool{}
	err = t.Each(func(row table.Row) error {
		p := columns.properties(row)
		if id := row.Cell(logID); id != "" { // the table may be a log, with a link in many rows
			key := id + "\x00" + p.get(idKeys) + "\x00" + row.Cell(columns.firstGeometry())
			if seen[key] {
				return nil
			}
			seen[key] = true
		}
		line, err := rowLine(t, row, columns.geometry, &r.shapes)
		if err == nil {
			err = r.add(len(r.drafts)+1, p, "", line, true)
		}
		if err != nil {
			return row.Errorf("%w", err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return r.finish(f.Name, "")
}

// rowLine returns the line of a row, or nil if it is blank.
func rowLine(t *table.Reader, row table.Row, columns []int, s *shapes) (orb.LineString, error) {
	if len(columns) < 4 {
		return s.parse(row.Cell(append(columns, table.Absent)[0]))
	}
	line := make(orb.LineString, 2)
	for i, at := range columns {
		line[i/2][i%2] = t.Number(row.Cells[at])
		if slices.Contains([]string{"", "na", "n/a", "nan", "null"}, strings.ToLower(row.Cells[at])) {
			return nil, nil
		} else if math.IsNaN(line[i/2][i%2]) {
			return nil, fmt.Errorf("%s is %s, which is not a coordinate", t.Header.Names[at], table.Quote(row.Cells[at]))
		}
	}
	if slices.Contains(line, orb.Point{}) && strings.Contains(fold(t.Header.Names[columns[1]]), "lat") {
		return nil, nil // zeros stand for a place that is not known
	}
	return line, nil
}

// findUnits takes the unit of a length column that names none from the map. Beside lengths
// in miles, speeds that name no unit are in mph.
func (r *reader) findUnits(degrees bool) {
	var ratios []float64
	for _, d := range r.drafts {
		if drawn := geo.LengthHaversine(d.Bends); degrees && drawn > 0 && d.Length > 0 {
			ratios = append(ratios, d.Length/drawn)
		}
	}
	switch unit := carto.UnitThatFits(ratios); {
	case r.unitNamed || r.options.LengthUnit != 0 || len(ratios) == 0:
	case unit != 0 && unit != carto.Metre:
		r.unit = unit
		r.options.Warnf("the lengths name no unit, and are taken as %v, which fits the coordinates", unit)
	case unit == 0 && r.inLog:
		r.options.Warn("the lengths fit the coordinates in no unit, so they are measured on the map")
		for i := range r.drafts {
			r.drafts[i].Length = 0
		}
	}
	if r.bareSpeeds == 0 {
		return
	}
	name := "kmh"
	if cmp.Or(r.options.LengthUnit, r.unit) == carto.Mile && r.bareSpeeds == r.speeds {
		name = "mph"
		for i := range r.drafts {
			r.drafts[i].FreeSpeed *= carto.ParseSpeedUnit(name)
		}
	}
	r.options.Warnf("the free speeds name no unit, and are taken as %s; --network-columns free-speed=NAME:mph or :kmh gives one", name)
}
