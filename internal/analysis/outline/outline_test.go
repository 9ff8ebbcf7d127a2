package outline

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/road"
)

// lines builds a network with a straight segment between each pair of points.
func lines(t *testing.T, space road.Space, points ...orb.Point) *road.Network {
	b := road.NewBuilder()
	for i := 0; i < len(points); i += 2 {
		from, to := b.Node(fmt.Sprint(points[i])), b.Node(fmt.Sprint(points[i+1]))
		b.Place(from, points[i])
		b.Place(to, points[i+1])
		if _, err := b.Add(road.Link{ID: fmt.Sprint(i), From: from, To: to}); err != nil {
			t.Fatal(err)
		}
	}
	return b.Build(space)
}

func eachItsOwn(s road.Segment) uint32 { return uint32(s) + 1 }

func TestARingHasAHoleForWhatItSurrounds(t *testing.T) {
	net := lines(t, road.Projected, orb.Point{40, 50}, orb.Point{60, 50},
		orb.Point{0, 0}, orb.Point{100, 0}, orb.Point{100, 0}, orb.Point{100, 100}, orb.Point{100, 100}, orb.Point{0, 100}, orb.Point{0, 100}, orb.Point{0, 0})
	outlines := NewGrid(net).Outlines(func(s road.Segment) uint32 { return min(eachItsOwn(s), 2) })
	for p, want := range map[orb.Point]uint32{{50, 50}: 1, {50, 70}: 1, {50, 80}: 2, {100, 100}: 2, {0, 30}: 2, {-10, 30}: 0} {
		for group, area := range outlines {
			if planar.MultiPolygonContains(area, p) != (group == want) {
				t.Errorf("group %d is wrong about %v, which is in %d", group, p, want)
			}
		}
	}
	if ring := outlines[2]; len(ring) != 1 || len(ring[0]) != 2 || ring[0][0].Orientation() != orb.CCW || ring[0][1].Orientation() != orb.CW {
		t.Errorf("the ring is not one anticlockwise polygon with a clockwise hole: %v", ring)
	}
}

func TestEachDirectionOfARoadGetsASide(t *testing.T) {
	outlines := NewGrid(lines(t, road.Projected, orb.Point{0, 0}, orb.Point{100, 0}, orb.Point{100, 0}, orb.Point{0, 0})).Outlines(eachItsOwn)
	if !planar.MultiPolygonContains(outlines[1], orb.Point{50, -1}) || !planar.MultiPolygonContains(outlines[2], orb.Point{50, 1}) {
		t.Errorf("got %v", outlines)
	}
}

func TestAStrayNodeDoesNotCoarsenTheGrid(t *testing.T) {
	points := []orb.Point{{145, -37}, {0, 0}}
	for i := range 60 { // point sensors, 100 m apart
		p := orb.Point{145 + float64(i%8)/900, -37 - float64(1+i/8)/1100}
		points = append(points, p, p)
	}
	outlines := NewGrid(lines(t, road.Degrees, points...)).Outlines(eachItsOwn)
	for s := 1; s <= 60; s++ {
		if !planar.MultiPolygonContains(outlines[uint32(s+1)], points[2*s]) {
			t.Errorf("sensor %d is not in its own outline", s)
		}
	}
}

func TestANetworkWithoutExtentHasNoOutlines(t *testing.T) {
	for _, p := range []orb.Point{road.Nowhere(), {8, 49}} {
		if outlines := NewGrid(lines(t, road.Degrees, p, p)).Outlines(eachItsOwn); len(outlines) > 0 {
			t.Errorf("%v: got %v", p, outlines)
		}
	}
}

func TestGDALFindsInterleavedOutlinesValidAndApart(t *testing.T) {
	ogr2ogr, rng := need.Program(t, "ogr2ogr"), rand.New(rand.NewPCG(1, 1))
	net := fixtures.NewCity(300, 1).Network
	groups := make([]uint32, net.NumSegments())
	for s := range groups {
		groups[s] = rng.Uint32N(4)
	}
	var features []string
	for group, area := range NewGrid(net).Outlines(func(s road.Segment) uint32 { return groups[s] }) {
		coordinates, _ := json.Marshal(area) // it has only numbers
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"n":%d},"geometry":{"type":"MultiPolygon","coordinates":%s}}`, group, coordinates))
	}
	path := filepath.Join(t.TempDir(), "areas.geojson")
	if err := os.WriteFile(path, []byte(`{"type":"FeatureCollection","features":[`+strings.Join(features, ",")+"]}"), 0o600); err != nil {
		t.Fatal(err)
	}
	const sql = "select sum(ST_IsValid(geometry)) || ' valid, overlap ' || (sum(ST_Area(geometry)) > 1.000001 * ST_Area(ST_Union(geometry))) as found from areas"
	out, err := exec.CommandContext(t.Context(), ogr2ogr, "-f", "CSV", "/vsistdout/", path, "-dialect", "sqlite", "-sql", sql).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "3 valid, overlap 0") {
		t.Errorf("%v: %s", err, out)
	}
}

func BenchmarkOutlines(b *testing.B) {
	net := fixtures.NewCity(100_000, 1).Network
	grid := NewGrid(net)
	b.Run("grid", func(b *testing.B) {
		for b.Loop() {
			NewGrid(net)
		}
	})
	b.Run("tick", func(b *testing.B) {
		for b.Loop() {
			grid.Outlines(func(s road.Segment) uint32 { return uint32(s)/10_000 + 1 })
		}
	})
}
