package route

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func TestSpeedShare(t *testing.T) {
	for _, c := range []struct {
		measure                road.Measure
		threshold, level, want float64
	}{
		{road.Speed, 40, 25, 0.75},
		{road.TravelTime, 40, 100, 0.01},
		{road.Density, 40, 0, 1},
		{road.Density, 40, 20, 0.8825},
		{road.Density, 70, 40, 0.6065},
		{road.Density, 40, 1e7, 0.05},
		{road.Occupancy, 25, 50, 0.1353},
		{road.Saturation, 90, 90, 0.6065},
		{road.Index, 0, 40, 0.6065},
		{road.Index, 4, 4, 0.6065},
		{road.Density, 40, math.NaN(), 1},
		{road.Volume, 100, 5000, 1},
	} {
		got := Conditions{Measure: c.measure, Threshold: road.LevelOf(c.threshold), Levels: road.Levels{road.LevelOf(c.level)}}.SpeedShare(0)
		if !(math.Abs(got-c.want) < 1e-4) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestAssumptionsAreReported(t *testing.T) {
	net := roadtest.Parse("a>b b>c")
	if _, err := New(net).At(Conditions{}, Exact); err == nil {
		t.Error("a network without lengths was routed on")
	}
	net.Lengths[0], net.FreeSpeeds[1] = 100, 36
	if got := Costs(net, Conditions{}); !slices.Equal(got, []uint32{10_000, 10_000}) {
		t.Errorf("costs are %v", got)
	}
	if notes := mustView(t, New(net), Conditions{}, Exact).Notes(); len(notes) != 2 {
		t.Errorf("notes are %q", notes)
	}
}

func TestOverflowIsNotTakenForNoRoute(t *testing.T) {
	net := roadtest.Parse("a>b b>c")
	net.Costs = []uint32{1 << 30, 1 << 30}
	r := New(net)
	a, c := r.AtNode(0), r.AtNode(2)
	for _, m := range []Method{Exact, Granular, Macro} {
		v := mustView(t, r, Conditions{}, m)
		_, routeErr := v.Route(a, c)
		_, tableErr := v.Table([]Place{a}, []Place{c}, false)
		if _, backErr := v.Route(c, a); !errors.Is(routeErr, ErrTooLong) || !errors.Is(tableErr, ErrTooLong) || !errors.Is(backErr, ErrNoRoute) {
			t.Errorf("%s: route %v; table %v; back %v", m, routeErr, tableErr, backErr)
		}
	}
	if _, err := r.At(Conditions{Measure: road.Speed, Levels: road.Levels{road.LevelOf(90), 0}}, Exact); !errors.Is(err, ErrTooLong) {
		t.Errorf("a segment beyond counting: %v", err)
	}
}
