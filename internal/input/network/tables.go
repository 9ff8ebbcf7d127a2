package network

import (
	"fmt"
	"slices"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/network/geolines"
	"github.com/tailback/tailback/internal/input/network/stations"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// A log may have the columns of these too, so they count only in what is given as a network.
const (
	linkTable    networkKind = "table of links"
	stationTable networkKind = "table of stations"
)

// tableKind recognises a table of links or of stations.
func tableKind(f source.File, o Options) networkKind {
	t, err := table.Read(f, table.Options{IsHeader: func(names []string) bool {
		return sites.IsStations(names, o.SiteColumns) || geolines.IsTable(names, o.Columns)
	}})
	if err != nil {
		return unknownFile
	}
	defer t.Close()
	switch names := t.Header.Names; {
	case len(o.Columns) > 0 || hasLines(f):
		return linkTable
	case sites.IsStations(names, o.SiteColumns):
		return stationTable
	case geolines.IsTable(names, nil):
		return linkTable
	}
	return unknownFile
}

// hasLines reports whether the first rows of a table have lines, and not points.
func hasLines(f source.File) bool {
	t, err := table.Read(f, table.Options{IsHeader: func(names []string) bool { return geolines.IsTable(names, nil) }})
	if err != nil {
		return false
	}
	defer t.Close()
	if read := new(geolines.Logged).RowReader(t); read != nil {
		for _, row := range t.Samples() {
			if read("", row) {
				return true
			}
		}
	}
	return false
}

// refine recognises the tables that kindOf leaves out, or takes for those of sensors.
func (n *networkFiles) refine(o Options) {
	if o.FirstRules || n.kind != unknownFile && n.kind != sensorList && n.kind != sensorMatrix && (n.kind != gmnsLinks || kindOf(n.main) == gmnsLinks) {
		return
	}
	if head, err := n.main.Head(); err != nil || anyGeoJSON.MatchString(head) {
		return
	}
	if kind := tableKind(n.main, o); kind != unknownFile {
		n.kind = kind
	}
}

// TableFormat is Format for the tables of links and of stations.
func TableFormat(path string, o Options) (format string, ok bool) {
	files, err := findNetwork(path)
	if err != nil {
		return "", false
	}
	defer files.close()
	files.refine(o)
	return string(files.kind), files.kind == linkTable || files.kind == stationTable
}

// IsLinkTable reports whether the file at path is a table of links with their lines.
func IsLinkTable(path string) bool {
	f, err := source.One(path)
	return err == nil && hasLines(f)
}

// NeedsLog reports whether the network at path is best read with Options.Log and SensorIDs.
func NeedsLog(path string, o Options) bool {
	files, err := findNetwork(path)
	if err != nil {
		return false
	}
	defer files.close()
	files.refine(o)
	if slices.Contains([]networkKind{geoJSONLines, linkTable, stationTable, dimacsGraph}, files.kind) {
		return true
	}
	return o.Sites != "" && (files.kind == sensorList || files.kind == sensorMatrix) || files.needsSensorIDs()
}

func readStations(f source.File, o Options, c carto.Options) (*road.Network, error) {
	all, space, err := sites.Options{Columns: o.SiteColumns, Log: o.Log, Notice: o.warn, Chose: o.ChoseSite}.ReadFile(f)
	if err != nil {
		return nil, err
	}
	net, err := stations.New(all, space).Network(c)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	return net, nil
}

// adviceOn says how a file could be read as a table of links, or returns "" if it is no table.
func adviceOn(f source.File) string {
	t, err := table.Read(f, table.Options{})
	if err != nil {
		return ""
	}
	defer t.Close()
	if len(t.Header.Names) < 2 {
		return ""
	}
	return "; " + geolines.Advice(t, nil)
}
