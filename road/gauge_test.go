package road_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

// gaugeLevels feeds one segment a value a minute, restarting the gauge each time.
func gaugeLevels(t *testing.T, m road.Measure, link road.Link, values ...float64) (levels []string) {
	t.Helper()
	b := road.NewBuilder()
	link.ID, link.From, link.To = "s", b.Node("a"), b.Node("b")
	if _, err := b.Add(link); err != nil {
		t.Fatal(err)
	}
	net := b.Build(road.Unplaced)
	o := road.GaugeOptions{Measure: m, StaleAfter: 3 * time.Minute, CountPeriod: 15 * time.Minute}
	g := road.NewGauge(net, o)
	for i, value := range values {
		levels = append(levels, g.Step(time.Unix(int64(i)*60, 0), []float64{value})[0].String())
		state, _ := g.AppendBinary(nil)
		g = road.NewGauge(net, o)
		if g.UnmarshalBinary(state) != nil {
			t.Fatal("the gauge refused its own state")
		}
	}
	return levels
}

func TestGaugeMakesLevels(t *testing.T) {
	silent := math.NaN()
	for name, c := range map[string]struct {
		measure road.Measure
		link    road.Link
		values  []float64
		want    []string
	}{
		"rounded":                {road.Density, road.Link{}, []float64{31.456, 0}, []string{"31.46", "0"}},
		"above 100":              {road.Saturation, road.Link{}, []float64{137}, []string{"137"}},
		"kept, then unknown":     {road.Index, road.Link{}, []float64{silent, 7, silent, silent, silent, silent, 2}, []string{"", "7", "7", "7", "7", "", "2"}},
		"per hour":               {road.Volume, road.Link{}, []float64{86}, []string{"344"}},
		"given free speed":       {road.Speed, road.Link{FreeSpeed: 50}, []float64{20, 70, 0}, []string{"60", "0", "100"}},
		"learnt free speed":      {road.Speed, road.Link{}, []float64{0, 60, 30, 80, 60}, []string{"100", "0", "50", "0", "25"}},
		"travel time and length": {road.TravelTime, road.Link{Length: 1000, FreeSpeed: 60}, []float64{240, 50}, []string{"75", "0"}},
		"travel time alone":      {road.TravelTime, road.Link{FreeSpeed: 60}, []float64{30, 120}, []string{"0", "75"}},
	} {
		if got := gaugeLevels(t, c.measure, c.link, c.values...); !slices.Equal(got, c.want) {
			t.Errorf("%s: levels %q, want %q", name, got, c.want)
		}
	}
}

func TestFreeSpeedOutlastsALongJamAndAWildReading(t *testing.T) {
	speeds := slices.Concat(slices.Repeat([]float64{60}, 100), []float64{250}, slices.Repeat([]float64{15}, 600))
	if levels := gaugeLevels(t, road.Speed, road.Link{}, speeds...); levels[len(levels)-1] != "75" {
		t.Errorf("the jam's level is %s, want 75", levels[len(levels)-1])
	}
}

func TestFreeSpeedFollowsANewLimit(t *testing.T) {
	speeds := slices.Concat(slices.Repeat([]float64{80}, 17000), slices.Repeat([]float64{40}, 50000))
	if levels := gaugeLevels(t, road.Speed, road.Link{}, speeds...); levels[17000] != "50" || levels[len(levels)-1] != "0" {
		t.Errorf("levels went from %s to %s, want from 50 to 0", levels[17000], levels[len(levels)-1])
	}
}
