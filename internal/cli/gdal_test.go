package cli

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
)

func TestNetworksThatGDALWroteGiveTheSameExport(t *testing.T) {
	t.Parallel()
	ogr2ogr, set := need.Program(t, "ogr2ogr"), need.Shared(t, "data/raw/melbourne-2021")
	original := filepath.Join(set, "links.geojson")
	export := func(network string) string {
		data := t.TempDir()
		liveOutput(t, "replay", filepath.Join(set, "readings.json"), "--network", network, "--timezone=Australia/Melbourne", "--data", data)
		return liveOutput(t, "export", "--data", data)
	}
	want := export(original)
	for _, name := range []string{"links.shp", "links.gpkg"} {
		converted := filepath.Join(t.TempDir(), name)
		if out, err := exec.CommandContext(t.Context(), ogr2ogr, "-t_srs", "EPSG:32755", converted, original).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		if export(converted) != want {
			t.Errorf("%s gives another export", name)
		}
	}
}
