package values

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

func TestRoundedGivesBackWhatTheSourceWrote(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		hundredths := random.Int64N(20_000)
		want, _ := strconv.ParseFloat(strconv.FormatInt(hundredths*1_609_344, 10)+"e-8", 64)
		if got := Rounded(float64(hundredths) / 100 * 1.609344); got != want {
			t.Fatalf("%d hundredths of a mile an hour: got %v km/h, want %v", hundredths, got, want)
		}
	}
	for value, want := range map[float64]float64{100.0 / 3: 33.3333333333, 1e-5 / 3: 3.33333333333e-6, 0: 0, 1e-320: 0} {
		if got := Rounded(value); got != want {
			t.Errorf("%v: got %v, want %v", value, got, want)
		}
	}
}

func TestShown(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		measure                road.Measure
		volume, speed, density float64
		lanes                  uint8
		want                   float64
	}{
		{road.Volume, 425, none, none, 0, 5100},
		{road.Density, 100, 60, none, 2, 10},
		{road.Density, 100, 60, 7, 2, 7}, // what was measured comes first
		{road.Density, 100, 60, none, 0, none},
		{road.Density, 0, 0, none, 2, none},
		{road.Speed, 100, none, 7, 2, none},
	} {
		set := Set{road.Volume: {c.volume}, road.Speed: {c.speed}, road.Density: {c.density}}
		got := Shown(c.measure, func(m road.Measure) float64 { return set.Of(m, 0) }, 5*time.Minute, c.lanes)
		if fmt.Sprint(got) != fmt.Sprint(c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
