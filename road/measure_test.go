package road_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tailback/tailback/road"
)

func TestMeasuresAndTheirThresholds(t *testing.T) {
	_, refusal := road.ParseMeasure("flow")
	if refusal == nil || !strings.Contains(refusal.Error(), `"flow"`) {
		t.Fatalf("got %v", refusal)
	}
	for name, threshold := range map[string]string{
		"density": "40", "occupancy": "25", "saturation": "90", "index": "40", "speed": "40", "travel-time": "40", "volume": "",
	} {
		m, err := road.ParseMeasure(name)
		if err != nil || string(m) != name || m.Threshold().String() != threshold {
			t.Errorf("%s: got %q with threshold %q, %v", name, m, m.Threshold(), err)
		}
		if !strings.Contains(refusal.Error(), name) {
			t.Errorf("%q does not offer %s", refusal, name)
		}
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []struct {
		measure road.Measure
		value   float64
		want    string
	}{
		{road.Density, 0, "<nil>"},
		{road.Speed, 0, "<nil>"},
		{road.Saturation, 180, "<nil>"},
		{road.Index, 1e7, "<nil>"},
		{road.Index, 1e7 + 1, "value above ten million"},
		{road.Index, math.Inf(1), "value above ten million"},
		{road.Volume, -1, "negative value"},
		{road.TravelTime, 0, "travel time of zero"},
		{road.Density, math.NaN(), "not a number"},
	} {
		if got := fmt.Sprint(c.measure.Check(c.value)); got != c.want {
			t.Errorf("%s of %v: got %s, want %s", c.measure, c.value, got, c.want)
		}
	}
}
