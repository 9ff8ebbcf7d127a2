// Package sites reads the tables that go with a log: where the
// sites are, and which detector lies on which road.
package sites

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Site is a place where traffic is measured: an intersection, or a single sensor.
type Site struct {
	ID    string
	Point orb.Point // road.Nowhere if the file leaves it blank, or gives 0 degrees
	Station
}

// Options say how to read a table of sites.
type Options struct {
	Columns Columns
	Log     Log // helps to find the column of ids
	Notice  func(message string)
	// Chose, if set, is told of a column that was chosen by looking at Log.
	Chose func(role, name string)
}

// Read is Options.Read for a table whose columns have usual names.
func Read(path string, notice func(string)) ([]Site, road.Space, error) {
	return Options{Notice: notice}.Read(path)
}

// Read returns the sites in a table, in its order. Columns named longitude and
// latitude are degrees; x and y are too, unless a value is off the globe.
func (o Options) Read(path string) ([]Site, road.Space, error) {
	file, done, err := open(path, o.Notice)
	if err != nil {
		return nil, road.Unplaced, err
	}
	defer done()
	return o.ReadFile(file)
}

// ReadFile is Read for a file that is already found.
func (o Options) ReadFile(file source.File) ([]Site, road.Space, error) {
	t, err := o.open(file)
	if err != nil {
		return nil, road.Unplaced, err
	}
	defer t.Close()
	defer t.Warn(o.Notice)
	c, err := o.columns(file, t)
	if err != nil {
		return nil, road.Unplaced, err
	}
	var sites []Site
	err = t.Each(func(row table.Row) error {
		if row.Cells[c.id] == "" {
			return row.Errorf("the site has no id")
		}
		site, err := c.read(t, row)
		site.ID = strings.Clone(row.Cells[c.id])
		sites = append(sites, site)
		return err
	})
	if err != nil {
		return nil, road.Unplaced, err
	} else if len(sites) == 0 {
		return nil, road.Unplaced, fmt.Errorf("%s: there are no sites", file.Name)
	}
	if slices.ContainsFunc(sites, func(s Site) bool { return OffGlobe(s.Point) }) {
		return sites, road.Projected, nil
	}
	for i, s := range sites {
		if c.degrees && (s.Point[0] == 0 || s.Point[1] == 0) {
			sites[i].Point = road.Nowhere()
		}
	}
	return sites, road.Degrees, nil
}

func (o Options) open(file source.File) (*table.Reader, error) {
	return table.Read(file, table.Options{IsHeader: func(names []string) bool { return siteColumnsOf(names, o.Columns).placed() }})
}

// IsStations reports whether these are the columns of sites with a road and a direction.
func IsStations(names []string, given Columns) bool {
	c := siteColumnsOf(names, given)
	return c.placed() && c.station.found()
}

// RowReader returns a function that gives what a row of a log says of its place, in degrees
// and with no id. It returns nil if the table has no such columns.
func RowReader(t *table.Reader) func(table.Row) Site {
	c := siteColumnsOf(t.Header.Names, nil)
	if !c.degrees {
		c.x, c.y = table.Absent, table.Absent
	}
	if !c.placed() && !c.station.found() {
		return nil
	}
	return func(row table.Row) Site {
		site, err := c.read(t, row)
		if err != nil || OffGlobe(site.Point) || site.Point[0] == 0 || site.Point[1] == 0 {
			site.Point = road.Nowhere() // it is reported among the sites with no coordinates
		}
		return site
	}
}

// OffGlobe reports whether a point is beyond the range of longitude and latitude.
func OffGlobe(p orb.Point) bool { return math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90 }
