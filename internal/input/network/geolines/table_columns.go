package geolines

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/table"
)

// Roles are the parts that a column of a table of links, or a property of a line, can play.
var Roles = []string{"id", "from", "to", "name", "length", "free-speed", "lanes", "geometry"}

// The usual names of columns, best first, as table.LettersAndDigits writes them.
var (
	geometryNames = strings.Fields(`geometry wkt geometrywkt wktgeom thegeom geom geoshape shape linestring linkpoints points
		polyline encodedpolyline coordinates`)
	endWords   = [][2]string{{"start", "end"}, {"from", "to"}, {"begin", "end"}, {"beg", "end"}, {"origin", "destination"}, {"1", "2"}, {"point1", "point2"}}
	axisWords  = [][2]string{{"longitude", "latitude"}, {"lon", "lat"}, {"long", "lat"}, {"lng", "lat"}, {"x", "y"}}
	tableIDs   = strings.Fields("tmc tmccode xdsegid sectionid")
	otherNames = strings.Fields("roadnumber route highway point1street")
	tableEnds  = [][2]string{{"startnodeid", "endnodeid"}, {"startid", "endid"}, {"originid", "destinationid"}, {"point1id", "point2id"}, {"point1name", "point2name"}}

	lengthWithUnit = regexp.MustCompile(`^(?:link|segment|seg)?(?:length|distance)(?:in)?(m|met(?:er|re)s|km|kilomet(?:er|re)s|ft|feet|mi|miles)$`)
	lengthKeyOf    = map[carto.Unit]string{carto.Metre: "lengthm", carto.Kilometre: "lengthkm", carto.Foot: "lengthft", carto.Mile: "lengthmi"}
)

// geometryColumns returns the column of whole lines, or the four of the start's x and y and
// the end's x and y. It returns nil if the table has neither.
func geometryColumns(names []string, given sites.Columns) []int {
	if at := given.Find(names, "geometry", geometryNames); at != table.Absent {
		return []int{at}
	}
	if name, ok := given["geometry"]; ok {
		return fourColumns(names, strings.Split(name, "+"))
	}
	folded := make([]string, len(names))
	for i, name := range names {
		folded[i] = table.LettersAndDigits(name)
	}
	for _, end := range endWords {
		for _, axis := range axisWords {
			for _, wanted := range [][]string{
				{end[0] + axis[0], end[0] + axis[1], end[1] + axis[0], end[1] + axis[1]},
				{axis[0] + end[0], axis[1] + end[0], axis[0] + end[1], axis[1] + end[1]},
			} {
				if !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(folded, name) }) {
					return fourColumns(folded, wanted)
				}
			}
		}
	}
	return nil
}

func fourColumns(names, wanted []string) (columns []int) {
	for _, name := range wanted {
		at := sites.Position(names, strings.TrimSpace(name))
		if at == table.Absent || len(wanted) != 4 {
			return nil
		}
		columns = append(columns, at)
	}
	return columns
}

// IsTable reports whether these are the columns of a table of links: they give lines, or
// the user has named those of the nodes.
func IsTable(names []string, given sites.Columns) bool {
	return geometryColumns(names, given) != nil || given.Find(names, "from", nil) != table.Absent && given.Find(names, "to", nil) != table.Absent
}

// tableColumns say how the rows of a table become lines and their properties.
type tableColumns struct {
	keys     []string // of each column; "" for one that is not read
	geometry []int
	amounts  []string // the keys whose cells are numbers, with the table's decimal mark
	table    *table.Reader
}

func (c tableColumns) firstGeometry() int { return append(slices.Clone(c.geometry), table.Absent)[0] }

func newTableColumns(t *table.Reader, given sites.Columns) tableColumns {
	names := t.Header.Names
	c := tableColumns{geometry: geometryColumns(names, given), table: t}
	c.amounts = slices.Concat(lengthKeys, speedKeys, timeKeys, laneKeys, []string{"referencespeed"})
	for at, name := range names {
		if slices.Contains(c.geometry, at) {
			name = ""
		}
		key := table.LettersAndDigits(name)
		if m := lengthWithUnit.FindStringSubmatch(key); m != nil {
			key = lengthKeyOf[carto.ParseUnit(m[1])]
		}
		c.keys = append(c.keys, key)
	}
	return c
}

// bind checks the columns that the user named against a table, and replaces their names by keys.
func (r *reader) bind(t *table.Reader) (tableColumns, error) {
	names, given := t.Header.Names, r.given
	c := newTableColumns(t, given)
	if err := given.Check(t, "--network-columns"); err != nil {
		return c, err
	} else if !IsTable(names, given) {
		return c, t.Header.Errorf("%s", Advice(t, given))
	}
	r.fromTable, r.hasEnds, r.given = true, len(c.geometry) > 1, sites.Columns{}
	for role, name := range given {
		if at := sites.Position(names, name); role != "geometry" {
			c.keys[at] = cmp.Or(c.keys[at], "column"+strconv.Itoa(at+1))
			r.given[role] = c.keys[at]
		}
	}
	c.amounts = append(c.amounts, r.given["length"], r.given["free-speed"], r.given["lanes"])
	for at, key := range c.keys {
		if key != "" {
			r.known[key] = property{name: t.Header.FlagName(at)}
		}
	}
	return c, nil
}

// Advice says what a table lacks to be one of links, and how to name its columns.
func Advice(t *table.Reader, given sites.Columns) string {
	try := sites.Columns{"id": "NAME", "from": "NAME", "to": "NAME"}
	if at := given.Find(t.Header.Names, "id", slices.Concat(idKeys, tableIDs)); at != table.Absent {
		try["id"] = t.Header.FlagName(at)
	}
	for _, row := range t.Samples() {
		for at, cell := range row.Cells {
			if line, _ := new(shapes).parse(cell); line != nil {
				try = sites.Columns{"id": try["id"], "geometry": t.Header.FlagName(at)}
			}
		}
	}
	maps.Copy(try, given)
	return fmt.Sprintf("as a table of links, it lacks a geometry (one column, or X1+Y1+X2+Y2), or else the nodes from and to. The columns are:%s\n"+
		"check which is which, and try: --network %s --network-columns %s", t.ListColumns(nil), sites.Argument(t.Header.File), sites.Argument(try.String()))
}

func (c tableColumns) properties(row table.Row) properties {
	p := make(properties, len(c.keys))
	for at, key := range c.keys {
		if key == "" || p[key] != "" {
			continue
		}
		p[key] = strings.Clone(row.Cells[at])
		if slices.Contains(c.amounts, key) {
			if x := c.table.Number(p[key]); x >= 0 {
				p[key] = strconv.FormatFloat(x, 'f', -1, 64)
			}
		}
	}
	return p
}

// asTable gives the properties of a row the meanings that they have in tables. There, from and
// to are often cross streets, and a speed is often a reading, so those count only if the user
// names them.
func (p properties) asTable() {
	for _, key := range slices.Concat(readingKeys, []string{"from", "to", "origin", "destination", "a", "b"}) {
		delete(p, key)
	}
	for _, keys := range tableEnds {
		if from, _ := p.ends(); from == "" {
			p[endKeys[0][0]], p[endKeys[0][1]] = p[keys[0]], p[keys[1]]
		}
	}
	p[idKeys[0]] = cmp.Or(p.get(idKeys), p.get(tableIDs))
	p["freespeed"] = cmp.Or(p["freespeed"], p["referencespeed"])
	name := cmp.Or(p.get(nameKeys), p.get(otherNames))
	if direction := sites.ParseDirection(p.get([]string{"direction", "dir"})); name != "" && direction != "" && p["name"] == "" {
		name += " " + direction
	}
	p["name"] = name
}
