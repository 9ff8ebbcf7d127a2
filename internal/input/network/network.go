// Package network reads a road network in any format that Tailback knows. It
// recognises the format by content; its subpackages read one format each.
package network

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/network/dimacs"
	"github.com/tailback/tailback/internal/input/network/geolines"
	"github.com/tailback/tailback/internal/input/network/gmns"
	"github.com/tailback/tailback/internal/input/network/osm"
	"github.com/tailback/tailback/internal/input/network/sensors"
	"github.com/tailback/tailback/internal/input/network/sumo"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/road"
)

// Options say how to read a network. The zero value is ready to use.
type Options struct {
	// LengthUnit, if set, overrules what the files say of their lengths.
	LengthUnit string
	// SensorIDs, if set, gives the log's columns in file order. They name the
	// rows of an adjacency matrix that has no header.
	SensorIDs func() []string
	// Sites is the path of a file that places sensors, or "".
	Sites string
	// Columns and SiteColumns are those of --network-columns and --site-columns.
	Columns, SiteColumns sites.Columns
	// Log helps to find the ids of lines and stations.
	Log sites.Log
	// Chose and ChoseSite, if set, are told of the Columns and SiteColumns that were chosen by looking at Log.
	Chose, ChoseSite func(role, name string)
	// Notice, if set, receives each warning.
	Notice func(message string)
	// FirstRules is as in carto.Options.
	FirstRules bool
}

func (o Options) warn(message string) {
	if o.Notice != nil {
		o.Notice(message)
	}
}

// Read reads the network in a file, folder or zip, whatever its format.
func Read(path string, o Options) (*road.Network, error) {
	c := carto.Options{LengthUnit: carto.ParseUnit(o.LengthUnit), FirstRules: o.FirstRules}
	if o.LengthUnit != "" && c.LengthUnit == 0 {
		return nil, fmt.Errorf("--length-unit is %q; give m, km, ft or mi", o.LengthUnit)
	}
	if o.Notice != nil {
		c.Notice = func(message string) { o.Notice(path + ": " + message) }
	}
	files, err := findNetwork(path)
	if err != nil {
		return nil, err
	}
	defer files.close()
	files.refine(o)
	if len(o.Columns) > 0 && !o.FirstRules && !slices.Contains([]networkKind{geoJSONLines, linkTable, unknownFile}, files.kind) {
		return nil, fmt.Errorf("%s: --network-columns %w, which is %s; the flag is for tables of links, GeoJSON, shapefiles and GeoPackages",
			path, sites.ErrMisfit, files.kind)
	}
	net, err := files.read(o, c)
	if err != nil {
		return nil, err
	}
	if files.layer != nil {
		for _, notice := range files.layer.Notices() {
			c.Warn(notice)
		}
	}
	if net.NumSegments() == 0 {
		return nil, fmt.Errorf("%s has no links that a car can drive", files.main.Name)
	}
	if files.kind == dimacsGraph && len(o.Log.IDs) > 0 && o.Log.Count(net.SegmentIDs) > 0 {
		c.Warn("the arcs have no ids, so they are numbered from 1 in the order of the file, and the log's ids may be taken for those numbers")
	}
	var unplaced carto.Tally
	for node, at := range net.Points {
		if !road.Placed(at) && net.Space != road.Unplaced {
			unplaced.Add(net.NodeIDs[node])
		}
	}
	unplaced.Warn(c, "nodes with no coordinates")
	return net, nil
}

// Format names the format of the network at path, if it holds one.
func Format(path string) (format string, ok bool) {
	files, err := findNetwork(path)
	if err != nil {
		return "", false
	}
	defer files.close()
	if files.layer != nil {
		return files.layer.Format, true
	}
	return string(files.kind), files.kind != unknownFile
}

// needsSensorIDs reports whether the network is a matrix that does not name its sensors.
func (n *networkFiles) needsSensorIDs() bool {
	if n.kind != sensorMatrix && n.kind != unknownFile {
		return false
	}
	g, err := sensors.ReadMatrix(n.main, func(string) {})
	return err == nil && !g.Named()
}

func (n *networkFiles) read(o Options, c carto.Options) (*road.Network, error) {
	lines := geolines.Options{Options: c, Columns: o.Columns, Log: o.Log, Chose: o.Chose}
	switch n.kind {
	case linkTable:
		return geolines.ReadTable(n.main, lines)
	case stationTable:
		return readStations(n.main, o, c)
	case gmnsLinks:
		return gmns.Read(gmns.Tables{Links: &n.main, Nodes: n.parts[gmnsNodes], Geometry: n.parts[gmnsGeometry], Config: n.parts[gmnsConfig]}, c)
	case geoJSONLines:
		return geolines.Read(n.main, lines)
	case osmPBF:
		return osm.ReadPBF(n.main, c)
	case osmXML:
		return osm.ReadXML(n.main, c)
	case sumoNet:
		return sumo.Read(n.main, c)
	case dimacsGraph:
		return dimacs.Read(n.main, n.parts[dimacsCoordinates], c)
	case sensorList:
		return readSensors(n.main, sensors.ReadList, o, c)
	case sensorMatrix:
		return readSensors(n.main, sensors.ReadMatrix, o, c)
	}
	// The user says that this is a network, so formats are tried on less evidence.
	if head, err := n.main.Head(); err != nil {
		return nil, fmt.Errorf("%s: %w", n.main.Name, err)
	} else if anyGeoJSON.MatchString(head) {
		return geolines.Read(n.main, lines)
	}
	g, err := sensors.ReadMatrix(n.main, c.Warn)
	if err != nil {
		return nil, fmt.Errorf("%s is not a network: not GMNS (link_id, from_node_id, to_node_id), %s (as a matrix: %w)%s",
			n.main.Name, otherNetworks, err, adviceOn(n.main))
	}
	return readSensors(n.main, func(source.File, func(string)) (*sensors.Graph, error) { return g, nil }, o, c)
}

func readSensors(f source.File, read func(source.File, func(string)) (*sensors.Graph, error), o Options, c carto.Options) (*road.Network, error) {
	g, err := read(f, c.Warn)
	var places []sites.Site
	var space road.Space
	if err == nil && o.Sites != "" {
		places, space, err = sites.Options{Columns: o.SiteColumns, Log: o.Log, Notice: c.Warn}.Read(o.Sites)
	}
	if err != nil {
		return nil, err
	}
	net, err := g.Network(o.SensorIDs, places, space, c)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return net, nil
}
