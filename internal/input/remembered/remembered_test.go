package remembered

import (
	"fmt"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// Histories hold this text, so it must always be read as it is here.
const version1 = `{"version":1,"columns":{"speed":"v"},"speed_unit":"mph","date_order":"dmy","missing":["255"],"sheet":"May",` +
	`"detectors":[{"site":"7","detector":"1","segment":"a"}],"sites":[{"id":"7","point":[500,20]},{"id":"8"}],"sites_projected":true,` +
	`"snap_distance":50,"volume_step_ms":60000,"free_speeds_from_log":true}`

func TestStoredForm(t *testing.T) {
	in := Inputs{
		Columns: map[string]string{"speed": "v"}, SpeedUnit: "mph", DateOrder: "dmy", Missing: []string{"255"}, Sheet: "May",
		SnapDistance: 50, VolumeStepMillis: 60000, FreeSpeedsFromLog: true,
	}
	lanes, places := []sites.Lane{{Site: "7", Detector: "1", Segment: "a"}}, []sites.Site{{ID: "7", Point: orb.Point{500, 20}}, {ID: "8", Point: road.Nowhere()}}
	in.SetDetectors(lanes)
	in.SetSites(places, road.Projected)
	if data, err := in.Encode(); string(data) != version1 || err != nil {
		t.Errorf("got %s, %v", data, err)
	}
	back, err := Decode([]byte(version1))
	o := back.JoinOptions()
	if got, want := fmt.Sprint(o.Layout, o.Sites, o.SitesSpace, o.SnapDistance), fmt.Sprint(lanes, places, road.Projected, 50); got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestDecodeFaults(t *testing.T) {
	for data, want := range map[string]string{`{"version":2}`: "use a newer tailback", `{"version":`: "damaged"} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}
