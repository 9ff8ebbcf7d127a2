package sites

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// ErrNoID is wrapped by the error for a table that lacks only the sites' ids, which
// Options.Log may find.
var ErrNoID = errors.New(needs)

const needs = "a table of sites needs the columns site, longitude and latitude (or x and y)"

// columns gives the columns of a table their roles.
func (o Options) columns(file source.File, t *table.Reader) (c siteColumns, err error) {
	if err := o.Columns.Check(t, "--site-columns"); err != nil {
		return c, err
	}
	c = siteColumnsOf(t.Header.Names, o.Columns)
	if c.placed() && len(o.Log.IDs) > 0 && o.Columns["site"] == "" {
		c.id, err = o.matchID(file, c)
	}
	if err == nil && (c.id == table.Absent || !c.placed()) {
		err = o.refuse(t, c)
	}
	return c, err
}

// matchID returns the column that holds the log's ids, or else that with a usual name.
func (o Options) matchID(file source.File, c siteColumns) (int, error) {
	t, err := o.open(file)
	if err != nil {
		return table.Absent, err
	}
	defer t.Close()
	columns := make([][]string, len(t.Header.Names))
	err = t.Each(func(row table.Row) error {
		for at := range columns {
			if !slices.Contains([]int{c.x, c.y, c.point, c.station.postmile}, at) {
				columns[at] = append(columns[at], row.Cells[at])
			}
		}
		return nil
	})
	var usual []string
	if c.id != table.Absent {
		usual = columns[c.id]
	}
	best, count := o.Log.FindIDs(t.Header.Names, columns, usual)
	if err != nil || len(best) != 1 {
		return c.id, err
	}
	o.Notice(fmt.Sprintf("%s: the sites are named by the column %s, which has %d of the log's %d ids; --site-columns site=NAME picks another",
		file.Name, table.Quote(t.Header.Names[best[0]]), count, len(o.Log.IDs)))
	if o.Chose != nil {
		o.Chose("site", t.Header.FlagName(best[0]))
	}
	return best[0], nil
}

// refuse says which columns a table lacks, and how to name them.
func (o Options) refuse(t *table.Reader, c siteColumns) error {
	var missing, try []string
	cause := ErrNoID
	if c.id == table.Absent {
		missing = append(missing, "site")
	}
	if !c.placed() {
		missing, cause = append(missing, "longitude", "latitude"), errors.New(needs)
	}
	likely := likelyColumns(t, c)
	for _, role := range Roles {
		if name, ok := o.Columns[role]; ok {
			try = append(try, role+"="+name)
		} else if slices.Contains(missing, role) {
			try = append(try, role+"="+likely[role])
		}
	}
	roles := map[int]string{c.id: "site", c.x: "longitude", c.y: "latitude", c.station.road: "road", c.station.direction: "direction"}
	return t.Header.Errorf("%w, but none is recognised for %s. The columns are:%s\ncheck which is which, and try: --sites %s --site-columns %s",
		cause, strings.Join(missing, ", "), t.ListColumns(roles), Argument(t.Header.File), Argument(strings.Join(try, ",")))
}

// likelyColumns suggests a column for the id and for each coordinate, or NAME. Two
// columns of degrees are suggested only if their ranges tell them apart.
func likelyColumns(t *table.Reader, c siteColumns) map[string]string {
	likely := map[string]string{"site": "NAME", "longitude": "NAME", "latitude": "NAME"}
	samples := t.Samples()
	var longitudes, others []int
	for at := range slices.Backward(t.Header.Names) {
		distinct, degrees, beyondPoles := map[string]bool{}, len(samples) > 0, false
		for _, row := range samples {
			x := t.Number(row.Cells[at])
			distinct[row.Cells[at]] = true
			degrees, beyondPoles = degrees && x != float64(int(x)) && x >= -180 && x <= 180, beyondPoles || x < -90 || x > 90
		}
		switch {
		case degrees && beyondPoles:
			longitudes = append(longitudes, at)
		case degrees:
			others = append(others, at)
		case len(distinct) == len(samples) && at != c.x && at != c.y:
			likely["site"] = t.Header.FlagName(at)
		}
	}
	if len(longitudes) == 1 && len(others) == 1 {
		likely["longitude"], likely["latitude"] = t.Header.FlagName(longitudes[0]), t.Header.FlagName(others[0])
	}
	return likely
}
