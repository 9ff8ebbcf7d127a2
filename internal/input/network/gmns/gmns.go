// Package gmns reads a road network in the General Modeling Network
// Specification: link.csv and, if known, node.csv, geometry.csv and config.csv.
package gmns

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// Tables are the files of a network. All but Links may be nil.
type Tables struct {
	Links, Nodes, Geometry, Config *source.File
}

// IsLinks reports whether these are the columns of a link table.
func IsLinks(names []string) bool { return has(names, "link_id", "from_node_id", "to_node_id") }

// IsNodes reports whether these are the columns of a node table.
func IsNodes(names []string) bool { return has(names, "node_id", "x_coord", "y_coord") }

// IsGeometry reports whether these are the columns of a geometry table.
func IsGeometry(names []string) bool { return has(names, "geometry_id", "geometry") && !IsLinks(names) }

// IsConfig reports whether these are the columns of a configuration.
func IsConfig(names []string) bool { return has(names, "long_length") || has(names, "crs") }

func has(names []string, wanted ...string) bool {
	names = uncut(names)
	return !slices.ContainsFunc(wanted, func(name string) bool {
		at, err := table.Header{Names: names}.Find(name)
		return at == table.Absent && err == nil
	})
}

// Read reads a network.
func Read(files Tables, o carto.Options) (*road.Network, error) {
	r := reader{builder: road.NewBuilder(), config: config{long: carto.Metre, kmh: 1}, firstRules: o.FirstRules}
	for _, part := range []struct {
		file     *source.File
		isHeader func([]string) bool
		read     func(*table.Reader) error
	}{
		{files.Config, IsConfig, r.readConfig},
		{files.Nodes, IsNodes, r.readNodes},
		{files.Geometry, IsGeometry, r.readGeometry},
		{files.Links, IsLinks, r.readLinks},
	} {
		if part.file == nil {
			continue
		}
		t, err := table.Read(*part.file, table.Options{IsHeader: part.isHeader})
		if err != nil {
			return nil, err
		}
		if !o.FirstRules {
			t.Header.Names = uncut(t.Header.Names)
		}
		err = part.read(t)
		t.Warn(o.Warn)
		t.Close()
		if err != nil {
			return nil, err
		}
	}
	net := r.builder.Build(road.Projected)
	r.missingGeometry.Warn(o, "links drawn straight, as geometry.csv lacks their geometry_id")
	r.reversed.Warn(o, "links whose geometry was turned round, against dir_flag, to fit their nodes")
	r.closed.Warn(o, "links left out, as cars may not use them")
	r.unknownUses.Warn(o, "links taken as open to cars, as their allowed_uses are not known")
	carto.ResolveSpace(net, r.config.crs, o)
	unit := carto.ResolveLengths(net, carto.Units{Stated: r.config.long, Plane: carto.PlaneUnit(r.config.crs), Short: r.config.short}, o)
	if !r.config.hasSpeed && !o.FirstRules {
		resolveSpeeds(net, unit, o)
	}
	return net, nil
}

type reader struct {
	builder *road.Builder
	config  config
	points  []orb.Point               // by node, as far as any is placed
	lines   map[string]orb.LineString // by geometry_id

	firstRules bool // see carto.Options

	missingGeometry, reversed, closed, unknownUses carto.Tally
}

func (r *reader) place(node road.Node, at orb.Point) {
	for len(r.points) <= int(node) {
		r.points = append(r.points, road.Nowhere())
	}
	r.points[node] = at
	r.builder.Place(node, at)
}

func (r *reader) point(node road.Node) orb.Point {
	if int(node) < len(r.points) {
		return r.points[node]
	}
	return road.Nowhere()
}

func (r *reader) readNodes(t *table.Reader) error {
	var id, x, y int
	if err := t.Header.Bind(
		table.Column{Name: "node_id", At: &id, Required: true},
		table.Column{Name: "x_coord", At: &x, Required: true},
		table.Column{Name: "y_coord", At: &y, Required: true},
	); err != nil {
		return err
	}
	nodes := 0
	return r.each(t, func(row table.Row) error {
		if row.Cells[id] == "" {
			return row.Errorf("node_id is blank")
		}
		node := r.builder.Node(strings.Clone(row.Cells[id]))
		if int(node) < nodes {
			return row.Errorf("node %s is listed twice", table.Quote(row.Cells[id]))
		}
		nodes++
		if row.Cells[x] == "" && row.Cells[y] == "" {
			return nil
		}
		at := orb.Point{t.Number(row.Cells[x]), t.Number(row.Cells[y])}
		if math.IsNaN(at[0]) || math.IsNaN(at[1]) {
			return row.Errorf("%s are not a pair of coordinates", table.QuoteSome([]string{row.Cells[x], row.Cells[y]}))
		}
		r.place(node, at)
		return nil
	})
}

// config is what config.csv says of the other tables.
type config struct {
	long     carto.Unit // of a link's length
	short    carto.Unit // of widths and the like; 0 if not given
	kmh      float64    // in a unit of speed
	hasSpeed bool       // it gives that unit
	crs      string
}

func (r *reader) readConfig(t *table.Reader) error {
	c := &r.config
	var length, short, speed, crs int
	if err := t.Header.Bind(
		table.Column{Name: "long_length", At: &length},
		table.Column{Name: "short_length", At: &short},
		table.Column{Name: "speed", At: &speed},
		table.Column{Name: "crs", At: &crs},
	); err != nil {
		return err
	}
	if length == table.Absent && speed == table.Absent && crs == table.Absent {
		return t.Header.Errorf("there is no long_length, speed or crs column; the header has %s", table.QuoteSome(t.Header.Names))
	}
	rows := 0
	return r.each(t, func(row table.Row) error {
		rows++
		if rows > 1 {
			return row.Errorf("the configuration must be a single row")
		}
		c.crs, c.short = strings.Clone(row.Cell(crs)), carto.ParseUnit(row.Cell(short))
		c.long = carto.ParseUnit(cmp.Or(row.Cell(length), "m"))
		if c.long == 0 {
			return row.Errorf("long_length is %s; give meter, kilometer, foot or mile", table.Quote(row.Cell(length)))
		}
		c.kmh, c.hasSpeed = carto.ParseSpeedUnit(cmp.Or(row.Cell(speed), "kph")), row.Cell(speed) != ""
		if c.kmh == 0 {
			return row.Errorf("speed is %s; give kph, mph or m/s", table.Quote(row.Cell(speed)))
		}
		return nil
	})
}
