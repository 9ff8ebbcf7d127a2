package network

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/gis"
	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/network/dimacs"
	"github.com/tailback/tailback/internal/input/network/gmns"
	"github.com/tailback/tailback/internal/input/network/osm"
	"github.com/tailback/tailback/internal/input/network/sensors"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// networkKind is what a file holds of a network.
type networkKind string

const (
	unknownFile  networkKind = ""
	gmnsLinks    networkKind = "GMNS"
	geoJSONLines networkKind = "GeoJSON lines"
	osmPBF       networkKind = "OpenStreetMap PBF"
	osmXML       networkKind = "OpenStreetMap XML"
	sumoNet      networkKind = "SUMO network"
	dimacsGraph  networkKind = "DIMACS graph"
	sensorList   networkKind = "sensor adjacency list"
	sensorMatrix networkKind = "sensor adjacency matrix"

	// These only go with one of the above.
	gmnsNodes         networkKind = "GMNS nodes"
	gmnsGeometry      networkKind = "GMNS geometry"
	gmnsConfig        networkKind = "GMNS configuration"
	dimacsCoordinates networkKind = "DIMACS coordinates"
)

const otherNetworks = "GeoJSON lines, a shapefile, a GeoPackage, OpenStreetMap, SUMO, DIMACS, or a sensor adjacency list (from, to) or matrix"

var (
	anyGeoJSON  = regexp.MustCompile(`(?s)^\s*\{.*"type"\s*:\s*"Feature`)
	lineGeoJSON = regexp.MustCompile(`(?s)^\s*\{.*"type"\s*:\s*"(Multi)?LineString"`)

	// gmnsNames are the names that the specification gives its tables.
	gmnsNames = map[string]networkKind{"link": gmnsLinks, "node": gmnsNodes, "geometry": gmnsGeometry, "config": gmnsConfig}
	tableName = regexp.MustCompile(`^(\w+)\.(csv|tsv|txt|xlsx)(\.gz)?$`)
)

func gmnsKind(path string) networkKind {
	if match := tableName.FindStringSubmatch(strings.ToLower(filepath.Base(path))); match != nil {
		return gmnsNames[match[1]]
	}
	return unknownFile
}

func (k networkKind) isPart() bool {
	return k == gmnsNodes || k == gmnsGeometry || k == gmnsConfig || k == dimacsCoordinates
}

// kindOf recognises a file by its content alone. A file that cannot be read is an
// unknownFile.
func kindOf(f source.File) networkKind {
	head, err := f.Head()
	switch root := markup.Root(head); {
	case err != nil:
		return unknownFile
	case osm.IsPBF(head):
		return osmPBF
	case root != "":
		return map[string]networkKind{"osm": osmXML, "net": sumoNet}[root]
	case anyGeoJSON.MatchString(head) && lineGeoJSON.MatchString(head):
		return geoJSONLines
	case dimacs.IsGraph(head):
		return dimacsGraph
	case dimacs.IsCoordinates(head):
		return dimacsCoordinates
	}
	if t, err := table.Read(f, table.Options{IsHeader: func(names []string) bool { return headerKind(names) != unknownFile }}); err == nil {
		t.Close()
		if kind := headerKind(t.Header.Names); kind != unknownFile {
			return kind
		}
	}
	if sensors.IsMatrix(f) {
		return sensorMatrix
	}
	return unknownFile
}

// maxNetworkColumns is far more than a table of links has. It saves searching the names of a wide log.
const maxNetworkColumns = 1000

func headerKind(names []string) networkKind {
	switch {
	case len(names) > maxNetworkColumns:
	case gmns.IsLinks(names):
		return gmnsLinks
	case gmns.IsNodes(names):
		return gmnsNodes
	case gmns.IsGeometry(names):
		return gmnsGeometry
	case gmns.IsConfig(names):
		return gmnsConfig
	case sensors.IsList(names):
		return sensorList
	}
	return unknownFile
}

// networkFiles are the files of one network.
type networkFiles struct {
	kind  networkKind
	main  source.File
	parts map[networkKind]*source.File
	set   *source.Set
	layer *gis.Layer // that main is made from, if any
}

func (n *networkFiles) close() {
	n.set.Close()
	if n.layer != nil {
		n.layer.Close()
	}
}

// findNetwork finds the one network at path. A folder with a link.csv is GMNS
// whatever else it holds; in any other, and in a zip, content decides.
// A shapefile or a GeoPackage counts only where there is no other network.
func findNetwork(path string) (*networkFiles, error) {
	n, err := findText(path)
	if err == nil && n.kind != unknownFile || errors.Is(err, errSeveral) {
		return n, err
	}
	layer, layerErr := gis.Find(path, gis.Lines)
	if layer == nil && layerErr == nil {
		return n, err
	}
	if err == nil {
		n.close()
	}
	if layerErr != nil {
		return nil, layerErr
	}
	return &networkFiles{kind: geoJSONLines, main: layer.File(), set: &source.Set{}, layer: layer}, nil
}

// findText is findNetwork for the formats that need no conversion.
func findText(path string) (*networkFiles, error) {
	links := filesIn(path, func(name string) bool { return gmnsKind(name) == gmnsLinks })
	if len(links) > 0 {
		path = links[0]
	}
	set, err := source.Expand([]string{path}, nil)
	if err != nil {
		return nil, err
	}
	n := &networkFiles{set: set, parts: map[networkKind]*source.File{}}
	n.main = set.Files[0]
	if n.main.Listed {
		err = n.choose(path)
	} else {
		n.kind = kindOf(n.main)
		if len(links) > 0 {
			n.kind = gmnsLinks
		}
		err = n.findParts(path)
	}
	if err != nil {
		n.close()
		return nil, err
	}
	return n, nil
}

// findParts finds the files that go with the one that the user named, in its folder.
func (n *networkFiles) findParts(path string) error {
	if n.kind.isPart() {
		return fmt.Errorf("%s holds only %s; name the links or arcs, or their folder", path, n.kind)
	}
	stem := func(name string) string {
		name = strings.TrimSuffix(strings.ToLower(filepath.Base(name)), ".gz")
		return strings.TrimSuffix(name, ".gr")
	}
	partOf := func(name string) networkKind {
		if kind := gmnsKind(name); n.kind == gmnsLinks && kind.isPart() {
			return kind
		} else if n.kind == dimacsGraph && stem(name) == stem(path)+".co" {
			return dimacsCoordinates
		}
		return unknownFile
	}
	for _, name := range slices.Backward(filesIn(filepath.Dir(path), func(name string) bool { return partOf(name) != unknownFile })) {
		f, err := source.One(name)
		if err != nil {
			return err
		}
		n.parts[partOf(name)] = &f
	}
	return nil
}

var errSeveral = errors.New("several networks")

// choose picks the network among the files of a folder or zip.
func (n *networkFiles) choose(path string) error {
	found := map[networkKind][]source.File{}
	for _, f := range n.set.Files {
		kind := kindOf(f)
		if kind == unknownFile && gmnsKind(f.Name).isPart() {
			kind = gmnsKind(f.Name) // so that reading it reports what is wrong with it
		}
		found[kind] = append(found[kind], f)
	}
	var names []string
	for kind, files := range found {
		for _, f := range files {
			if kind.isPart() {
				n.parts[kind] = &f
			} else if kind != unknownFile {
				n.kind, n.main, names = kind, f, append(names, f.Name)
			}
		}
	}
	for i, others := 0, len(names) == 0; others && i < len(found[unknownFile]); i++ {
		if f := found[unknownFile][i]; tableKind(f, Options{}) != unknownFile {
			n.main, names = f, append(names, f.Name) // refine gives it its kind
		}
	}
	if len(names) == 0 {
		return fmt.Errorf("%s has no link.csv, nor %s", path, otherNetworks)
	}
	for kind, files := range found {
		if kind.isPart() && len(files) > 1 && len(names) == 1 {
			return fmt.Errorf("%s holds %s twice, in %s and %s; keep one", path, kind, files[0].Name, files[1].Name)
		}
	}
	slices.Sort(names)
	if len(names) > 1 {
		return fmt.Errorf("%s holds %w (%s); name one of them", path, errSeveral, strings.Join(names[:min(len(names), 5)], ", "))
	}
	return nil
}

// filesIn returns the wanted paths in a folder, in order of name.
func filesIn(dir string, wanted func(name string) bool) (paths []string) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil
	}
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed shows no files
	for _, entry := range entries {
		if wanted(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}
