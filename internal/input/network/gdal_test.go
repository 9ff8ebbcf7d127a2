package network

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb/geo"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

// writeGeoJSON writes a generated city that is moved to a place, as lines and as its nodes.
func writeGeoJSON(tb testing.TB, segments int, lon, lat float64) (lines, points string) {
	net := fixtures.NewCity(segments, 1).Network
	at := func(n road.Node) [2]float64 {
		return [2]float64{math.Round((net.Points[n][0]-net.Points[0][0]+lon)*1e7) / 1e7, math.Round((net.Points[n][1]-net.Points[0][1]+lat)*1e7) / 1e7}
	}
	type object = map[string]any
	write := func(name string, count int, feature func(i int) (properties, geometry object)) string {
		var features []object
		for i := range count {
			properties, geometry := feature(i)
			features = append(features, object{"type": "Feature", "properties": properties, "geometry": geometry})
		}
		text, err := json.Marshal(object{"type": "FeatureCollection", "features": features})
		path := filepath.Join(tb.TempDir(), name)
		if err := errors.Join(err, os.WriteFile(path, text, 0o666)); err != nil {
			tb.Fatal(err)
		}
		return path
	}
	return write("roads.geojson", net.NumSegments(), func(s int) (object, object) {
			return object{"link_id": net.SegmentIDs[s], "from_node_id": net.NodeIDs[net.From[s]], "to_node_id": net.NodeIDs[net.To[s]],
					"name": net.Names[s] + " Straße", "lanes": net.Lanes[s], "free_speed": net.FreeSpeeds[s], "length": net.Lengths[s]},
				object{"type": "LineString", "coordinates": [][2]float64{at(net.From[s]), at(net.To[s])}}
		}), write("sites.geojson", net.NumNodes(), func(n int) (object, object) {
			return object{"site": net.NodeIDs[n]}, object{"type": "Point", "coordinates": at(road.Node(n))}
		})
}

func convert(tb testing.TB, from, name string, options ...string) string {
	to := filepath.Join(tb.TempDir(), name)
	if out, err := exec.CommandContext(tb.Context(), need.Program(tb, "ogr2ogr"), append(options, to, from)...).CombinedOutput(); err != nil {
		tb.Fatalf("ogr2ogr: %v: %s", err, out)
	}
	return to
}

func TestFilesThatGDALWroteGiveTheSameNetwork(t *testing.T) {
	need.Time(t)
	for _, c := range []struct {
		name, epsg string
		lon, lat   float64
		metres     float64 // that a node may be off
	}{
		{"degrees", "4326", 8, 49, 0.02}, {"UTM south", "32755", 145, -37.8, 0.03}, {"web Mercator", "3857", 8, 49, 0.03},
		{"British grid", "27700", -1.5, 53, 5}, {"Lambert-93", "2154", 2.3, 48.8, 0.03}, {"Lambert south", "3111", 145, -37.8, 2},
		{"Lambert in feet", "2229", -118.2, 34, 2}, {"Lambert equal area", "3035", 16, 48, 0.05}, {"Gauss-Krüger", "31467", 8.5, 49, 5},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			lines, points := writeGeoJSON(t, 400, c.lon, c.lat)
			want, err := Read(lines, Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, format := range []string{"shp.zip", "gpkg"} {
				got, err := Read(convert(t, lines, "roads."+format, "-t_srs", "EPSG:"+c.epsg, "-dim", "XYZ"), Options{})
				if err != nil {
					t.Fatal(err)
				}
				describe := func(n *road.Network) string {
					return fmt.Sprint(n.Space, n.SegmentIDs, n.NodeIDs, n.From, n.To, n.Names, n.FreeSpeeds, n.Lengths) + string(n.Lanes)
				}
				if describe(got) != describe(want) {
					t.Fatalf("%s: the network differs: got %.200s, want %.200s", format, describe(got), describe(want))
				}
				placed, space, err := sites.Read(convert(t, points, "sites."+format, "-t_srs", "EPSG:"+c.epsg), func(string) {})
				if err != nil || space != road.Degrees || len(placed) != want.NumNodes() {
					t.Fatalf("%s: %d sites, %v", format, len(placed), err)
				}
				for _, site := range placed {
					n, _ := want.Node(site.ID)
					if off := max(geo.Distance(got.Points[n], want.Points[n]), geo.Distance(site.Point, want.Points[n])); !(off <= c.metres) {
						t.Fatalf("%s: node %s is %.3f m off", format, site.ID, off)
					}
				}
			}
		})
	}
}

func TestOtherProjectionsStayOnTheirPlane(t *testing.T) {
	lines, _ := writeGeoJSON(t, 100, 5, 52)
	var notices string
	net, err := Read(convert(t, lines, "roads.shp", "-t_srs", "EPSG:28992"), Options{Notice: func(text string) { notices += text }})
	if err != nil || net.Space != road.Projected || !strings.Contains(notices, "stay x and y on a plane") || !strings.Contains(notices, "Windows-1252") {
		t.Errorf("%v, with the notices %q", err, notices)
	}
}

func TestALayerIsChosenByName(t *testing.T) {
	lines, points := writeGeoJSON(t, 100, 5, 52)
	both := convert(t, lines, "city.gpkg")
	for from, name := range map[string]string{lines: "rails", points: "sites"} {
		if out, err := exec.CommandContext(t.Context(), "ogr2ogr", "-update", "-nln", name, both, from).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	if _, err := Read(both, Options{}); err == nil || !strings.Contains(err.Error(), both+"#roads") {
		t.Errorf("with two layers of lines: %v", err)
	}
	if _, err := Read(both+"#rails", Options{}); err != nil {
		t.Error(err)
	}
	if _, _, err := sites.Read(both, func(string) {}); err != nil {
		t.Error(err)
	}
}

// BenchmarkGISGrowth reports how much longer ten times the segments take.
func BenchmarkGISGrowth(b *testing.B) {
	for _, format := range []string{"shp", "gpkg"} {
		b.Run(format, func(b *testing.B) {
			var paths [2]string
			var took [2]time.Duration
			for i, segments := range []int{10_000, 100_000} {
				lines, _ := writeGeoJSON(b, segments, 8, 49)
				paths[i] = convert(b, lines, "roads."+format, "-t_srs", "EPSG:32632")
			}
			for b.Loop() {
				for i, path := range paths {
					start := time.Now()
					if _, err := Read(path, Options{}); err != nil {
						b.Fatal(err)
					}
					took[i] += time.Since(start)
				}
			}
			b.ReportMetric(float64(took[1])/float64(took[0]), "times-longer")
		})
	}
}
