package network

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/tempfiles"
	"github.com/tailback/tailback/road"
)

const (
	osmSample = `<?xml version="1.0"?><!-- generated --><osm>
<way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="99"/><nd ref="5"/>
 <tag k="highway" v="primary"/><tag k="maxspeed:forward" v="30 mph"/><tag k="lanes" v="4"/></way>
<way id="8"><nd ref="3"/><nd ref="5"/><tag k="highway" v="service"/><tag k="oneway" v="-1"/>
 <tag k="access" v="no"/><tag k="motorcar" v="yes"/><tag k="maxspeed" v="fast"/></way>
<way id="9"><nd ref="4"/><nd ref="5"/><tag k="highway" v="tertiary"/><tag k="junction" v="roundabout"/></way>
<way id="10"><nd ref="2"/><nd ref="5"/><tag k="highway" v="footway"/></way>
<way id="11"><nd ref="2"/><nd ref="5"/><tag k="highway" v="residential"/><tag k="access" v="private"/></way>
<way id="12" action="delete"><nd ref="2"/><nd ref="5"/><tag k="highway" v="primary"/></way>
<node id="1" lat="0.001" lon="9"/><node id="2" lat="0.002" lon="9"/><node id="3" lat="0.003" lon="9"/>
<node id="4" lat="0.004" lon="9"/><node id="5" lat="0.005" lon="9"/></osm>`

	sumoSample = `<net><location netOffset="-500000,-4982950.4" projParameter="+proj=utm +zone=32 +ellps=WGS84"/>
<edge id=":b_0" function="internal"><lane speed="5" length="3"/></edge>
<edge id="-12#3" from="a" to="b" shape="0,0 50,10 100,0"><lane allow="pedestrian" speed="2" length="102"/>
 <lane speed="10" length="102"/><lane disallow="tram" speed="15" length="102"/></edge>
<edge id="track" from="b" to="c"><lane allow="rail" speed="40" length="9"/></edge>
<junction id="a" x="0" y="0"/><junction id="b" x="100" y="0"/></net>`

	geoJSONSample = `{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"ID":12345678901,"Origin":1,"Destination":2,"length":120,"minimum_tt":12,"lanes":"2"},
 "geometry":{"type":"LineString","coordinates":[[9,0.001,5],[9,0.002,5]]}},
{"type":"Feature","id":"m","properties":{"oneway":false,"maxspeed":"25 mph"},
 "geometry":{"type":"MultiLineString","coordinates":[[[9,0.003],[9,0.004]],[[9,0.003],[9,0.002]]]}},
{"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[9,0]}}]}`

	dimacsSample = "c generated\np sp 3 3\na 1 2 0\na 1 2 4294967295\na 2 3 7\n"
	placesSample = "p aux sp co 3\nv 1 -73000000 41000000\nv 2 -73000000 41001000\nv 3 -73000000 41003000\n"
	shapedSample = "link_id,from_node_id,to_node_id,directed,dir_flag,geometry\n" +
		`1,a,b,false,-1,"LINESTRING Z (9 0.004 1, 9 0.003 1, 9 0.002 1, 9 0.001 1)"` + "\n"
)

// pbfSample is a one-way road from node 1 to node 2.
func pbfSample() string {
	field := func(n protowire.Number, parts ...string) string {
		return string(protowire.AppendString(protowire.AppendTag(nil, n, protowire.BytesType), strings.Join(parts, "")))
	}
	steps := func(n protowire.Number, a, b int64) string {
		return field(n, string(protowire.AppendVarint(protowire.AppendVarint(nil, protowire.EncodeZigZag(a)), protowire.EncodeZigZag(b))))
	}
	blob := func(kind string, data ...string) string {
		body := field(1, data...)
		header := field(1, kind) + string(protowire.AppendVarint([]byte{3 << 3}, uint64(len(body))))
		return string([]byte{0, 0, 0, byte(len(header))}) + header + body
	}
	return blob("OSMHeader", field(4, "DenseNodes")) + blob("OSMData",
		field(1, field(1), field(1, "highway"), field(1, "motorway")),
		field(2, field(2, steps(1, 1, 1), steps(8, 10_000, 10_000), steps(9, 90_000_000, 0))),
		field(2, field(3, "\x08\x07", field(2, "\x01"), field(3, "\x02"), steps(8, 1, 1))))
}

func zipOf(t *testing.T, files ...string) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for file := range slices.Chunk(files, 2) {
		w, err := z.Create(file[0])
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, file[1])
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// describe writes out a network: its space, its segments and its passages.
func describe(n *road.Network) string {
	text := []string{[]string{"unplaced", "degrees", "plane"}[n.Space]}
	for s, id := range n.SegmentIDs {
		line := fmt.Sprintf("%s %s>%s %.0fm %.0fkm/h x%d", id, n.NodeIDs[n.From[s]], n.NodeIDs[n.To[s]], n.Lengths[s], n.FreeSpeeds[s], n.Lanes[s])
		if len(n.OSMNodes) > 0 {
			line += fmt.Sprint(" ", n.OSMNodes[s])
		}
		if len(n.Costs) > 0 {
			line += fmt.Sprint(" cost ", n.Costs[s])
		}
		text = append(text, strings.ReplaceAll(line, " 0m 0km/h x0", ""))
	}
	for _, p := range n.Passages {
		text = append(text, n.SegmentIDs[p[0]]+" to "+n.SegmentIDs[p[1]])
	}
	return strings.Join(text, "; ")
}

func TestNetworksAreKnownByContent(t *testing.T) {
	const sensors = "unplaced; a a>a; b b>b; a to b"
	for _, c := range []struct{ name, file, want, notice string }{
		{"OSM", osmSample, "degrees; 7#0 1>3 223m 48km/h x2 [1 2 3]; 7#0:r 3>1 223m 60km/h x2 [3 2 1]; 7#1 3>4 111m 48km/h x2 [3 4]; " +
			"7#1:r 4>3 111m 60km/h x2 [4 3]; 8#0:r 5>3 223m 20km/h x0 [5 3]; 9#0 4>5 111m 50km/h x0 [4 5]", `1, such as "99"`},
		{"PBF", pbfSample(), "degrees; 7#0 1>2 111m 110km/h x0 [1 2]", ""},
		{"SUMO", sumoSample, "degrees; -12#3 a>b 102m 54km/h x2", `"track"`},
		{"SUMO on a plane", strings.Replace(sumoSample, "=utm", "=lcc", 1), "plane; -12#3 a>b 102m 54km/h x2", "stay x and y"},
		{"GeoJSON", geoJSONSample, "degrees; 12345678901 1>2 120m 36km/h x2; 12345678901:r 2>1 120m 36km/h x2; " +
			"m 2>9 0.004 223m 40km/h x0; m:r 9 0.004>2 223m 40km/h x0", "not lines"},
		{"DIMACS", dimacsSample, "unplaced; 1 1>2 cost 0; 2 1>2 cost 4294967295; 3 2>3 cost 7", ""},
		{"DIMACS with places", zipOf(t, "x", dimacsSample, "y", placesSample),
			"degrees; 1 1>2 111m 0km/h x0 cost 0; 2 1>2 111m 0km/h x0 cost 4294967295; 3 2>3 223m 0km/h x0 cost 7", ""},
		{"DIMACS in UTM", zipOf(t, "x", "p sp 2 1\na 1 2 5", "y", "p aux sp co 2\nv 1 500000 4000000\nv 2 500100 4000000"), "plane; 1 1>2 cost 5", "plane"},
		{"WKT", shapedSample, "degrees; 1 a>b 334m 0km/h x0; 1:r b>a 334m 0km/h x0", ""},
		{"GMNS in a zip", zipOf(t, "n/roads", "link_id,from_node_id,to_node_id,geometry_id\n1,a,b,g\n", "n/config.csv", "name,crs\nx,EPSG:32632\n",
			"n/shapes", "geometry_id,geometry\ng,\"LINESTRING(0 0,30 40)\"\n"), "plane; 1 a>b 50m 0km/h x0", ""},
		{"list", "from,to,cost\na,b,4\nb,a,inf\na,b,4\n", sensors, ""},
		{"bare matrix", "1,0.5\n0,1\n", sensors, "the log's 2 columns"},
		{"matrix with a header", "a,b\n0,1\n0,0\n", sensors, ""},
		{"matrix with row ids", "a,0,1\nb,0,0\n", sensors, ""},
		{"matrix with both", ",a,b\na,0,1\nb,0,0\n", sensors, ""},
	} {
		path, notices := filepath.Join(tempfiles.Folder(t, "file.dat", c.file), "file.dat"), ""
		o := Options{Notice: func(m string) { notices += m }, SensorIDs: func() []string { return []string{"a", "b"} }}
		if net, err := Read(path, o); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := describe(net); got != c.want || !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
			t.Errorf("%s:\n got %s\nwant %s\nnotices %q, want %q", c.name, got, c.want, notices, c.notice)
		}
		if _, ok := Format(path); !ok {
			t.Errorf("%s: not described as a network", c.name)
		}
	}
	for _, log := range []string{"time,segment,value\n1,a,2\n", "a,b\n61,62\n63,64\n", "7,8\n1,1\n1,1\n1,1\n", "<meandata/>"} {
		if format, ok := Format(filepath.Join(tempfiles.Folder(t, "log", log), "log")); ok {
			t.Errorf("the log %q is described as %s", log, format)
		}
	}
}

func TestNetworksLieWhereTheyShould(t *testing.T) {
	for file, want := range map[string]orb.LineString{
		shapedSample: {{9, 0.001}, {9, 0.002}, {9, 0.003}, {9, 0.004}},
		sumoSample:   {{9, 45}, {9.0006344, 45.00009}, {9.0012688, 45}},
	} {
		net, err := Read(tempfiles.Folder(t, "file", file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := net.AppendLine(nil, 0); !slices.EqualFunc(got, want, func(a, b orb.Point) bool { return geo.Distance(a, b) < 0.05 }) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestLengthsAreCheckedAgainstTheMap(t *testing.T) {
	links := linkHeader
	for i := range 5 {
		links += fmt.Sprintf("%d,a,b,,0.12,,\n", i)
	}
	dir := tempfiles.Folder(t, "link.csv", links, "node.csv", "node_id,x_coord,y_coord\na,9,0.001\nb,9,0.002\n")
	for unit, want := range map[string]float64{"": 120, "m": 0.12} {
		notices := ""
		net, err := Read(dir, Options{LengthUnit: unit, Notice: func(m string) { notices += m }})
		if err != nil {
			t.Fatal(err)
		}
		if net.Lengths[0] != want || !strings.Contains(notices, "--length-unit") {
			t.Errorf("unit %q: %v m, want %v; notices %q", unit, net.Lengths[0], want, notices)
		}
	}
}

func TestDistanceTablesKeepTheNearest(t *testing.T) {
	var matrix strings.Builder
	for i := range 40 {
		for j := range 40 {
			fmt.Fprint(&matrix, 100*max(i-j, j-i), ",")
		}
		matrix.WriteString("\n")
	}
	net, err := Read(tempfiles.Folder(t, "file", matrix.String()), Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := road.NewGraph(net).Next(20); !slices.Equal(got, []road.Segment{16, 17, 18, 19, 21, 22, 23, 24}) {
		t.Errorf("sensor 20 leads to %v", got)
	}
}

func TestBrokenNetworks(t *testing.T) {
	for file, want := range map[string]string{
		pbfSample()[:70]:                            "block 2: the file is cut short",
		osmSample[:300]:                             "file:4: ",
		geoJSONSample[:300]:                         "feature 2: the file is cut short",
		"p sp 2 2\na 1 2 3\n":                       "has 1 arcs, but its p line promises 2",
		"p sp 2 1\na 1 3 3\n":                       "file:2: the arc joins",
		"p sp 2000000000 1\n":                       "file:1: ",
		"<net>" + strings.Repeat("<a>", 200):        "nested more than",
		"time,segment,value\n08:00,a,1\n":           "is not a network",
		zipOf(t, "a", osmSample, "b", dimacsSample): "several networks",
	} {
		if _, err := Read(filepath.Join(tempfiles.Folder(t, "file", file), "file"), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPublicNetworks(t *testing.T) {
	for _, c := range []struct {
		file            string
		nodes, segments int // 0 if the source does not say
	}{
		{"melbourne-2021/links.geojson", 0, 3864}, {"dimacs/rome99.gr", 3353, 8870}, {"los-angeles/los_adj.csv", 207, 207},
		{"osm/kbh.osm.pbf", 0, 0}, {"osm/krems.osm.gz", 0, 0}, {"osm/monaco.osm.pbf", 0, 0}, {"osm/rnv.osm.pbf", 0, 0},
	} {
		net, err := Read(need.Shared(t, "data/raw/"+c.file), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if c.nodes > 0 && net.NumNodes() != c.nodes || c.segments > 0 && net.NumSegments() != c.segments {
			t.Errorf("%s: %d nodes and %d segments", c.file, net.NumNodes(), net.NumSegments())
		}
		g := road.NewGraph(net)
		sizes := make([]int, g.Components())
		for s := range road.Segment(g.Len()) {
			sizes[g.Component(s)]++
		}
		if largest := slices.Max(sizes); largest < g.Len()*8/10 {
			t.Errorf("%s: only %d of %d segments are connected", c.file, largest, g.Len())
		}
	}
}

// fuzzNetwork checks that whatever one reader accepts is a valid road.Network.
func fuzzNetwork(f *testing.F, kind networkKind, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := fileOf("file", text)
		if err != nil {
			return
		}
		files := networkFiles{kind: kind, main: file}
		if kind == dimacsCoordinates {
			files.kind, files.parts = dimacsGraph, map[networkKind]*source.File{kind: &file}
			files.main, err = fileOf("graph", dimacsSample)
			if err != nil {
				t.Fatal(err)
			}
		}
		net, err := files.read(Options{}, carto.Options{})
		if err != nil {
			return
		}
		road.NewGraph(net) // panics on an id that is out of range
		for _, x := range slices.Concat(net.Lengths, net.FreeSpeeds) {
			if !(x >= 0) || math.IsInf(x, 0) {
				t.Fatalf("a length or speed is %v", x)
			}
		}
		for _, p := range net.Points {
			if net.Space == road.Degrees && (math.Abs(p[0]) > 180 || math.Abs(p[1]) > 90) {
				t.Fatalf("%v is taken for degrees", p)
			}
		}
	})
}

func FuzzGMNS(f *testing.F)              { fuzzNetwork(f, gmnsLinks, shapedSample, linkHeader+"1,a,b,0,2,3,50\n") }
func FuzzGeoJSONNetwork(f *testing.F)    { fuzzNetwork(f, geoJSONLines, geoJSONSample) }
func FuzzOSMXML(f *testing.F)            { fuzzNetwork(f, osmXML, osmSample) }
func FuzzOSMPBF(f *testing.F)            { fuzzNetwork(f, osmPBF, pbfSample()) }
func FuzzSUMONetwork(f *testing.F)       { fuzzNetwork(f, sumoNet, sumoSample) }
func FuzzDIMACSGraph(f *testing.F)       { fuzzNetwork(f, dimacsGraph, dimacsSample) }
func FuzzDIMACSCoordinates(f *testing.F) { fuzzNetwork(f, dimacsCoordinates, placesSample) }
func FuzzSensorList(f *testing.F)        { fuzzNetwork(f, sensorList, "from,to,cost\na,b,4\n") }
func FuzzSensorMatrix(f *testing.F) {
	fuzzNetwork(f, sensorMatrix, "1,0.5\n0,1\n", ",a,b\na,0,1\nb,0,0\n")
}

// fileOf returns a file with the given name and content. Its temporary copy is closed
// when it is collected.
func fileOf(name, content string) (source.File, error) {
	set, err := source.Expand([]string{"-"}, strings.NewReader(content))
	if err != nil {
		return source.File{}, err
	}
	if len(set.Files) != 1 {
		return source.File{}, errors.New("not one file")
	}
	set.Files[0].Name = name
	return set.Files[0], nil
}
