package route

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// village is a square of 1 km sides, two-way along the bottom and one-way round the
// rest, with a one-way dead end and two islands. All traffic moves at 10 m/s.
func village() *road.Network {
	net := roadtest.Parse("a=b b>c c>d d>a b>e f=g h=i")
	net.Space = road.Projected
	net.Points = []orb.Point{{0, 0}, {1000, 0}, {1000, 1000}, {0, 1000}, {1200, 0}, {400, -100}, {600, -100}, {0, 9000}, {100, 9000}}
	for s := range net.Lengths {
		net.Lengths[s], net.FreeSpeeds[s] = plane{1, 1}.distance(net.Points[net.From[s]], net.Points[net.To[s]]), 36
	}
	return net
}

func mustSnap(t *testing.T, v *View, at orb.Point) Place {
	t.Helper()
	p, err := v.Snap(at, 1000)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestRoutesBetweenPoints(t *testing.T) {
	r := New(village())
	for name, c := range map[string]struct {
		avoid    []road.Segment
		from, to orb.Point
		seconds  float64
		line     orb.LineString
	}{
		"along a street":        {nil, orb.Point{250, 5}, orb.Point{750, 5}, 50, orb.LineString{{250, 0}, {750, 0}}},
		"back along it":         {nil, orb.Point{750, 5}, orb.Point{250, 5}, 50, orb.LineString{{750, 0}, {250, 0}}},
		"nowhere":               {nil, orb.Point{250, 5}, orb.Point{250, -5}, 0, orb.LineString{{250, 0}, {250, 0}}},
		"against a one-way":     {nil, orb.Point{1000, 750}, orb.Point{1000, 250}, 350, orb.LineString{{1000, 750}, {1000, 1000}, {0, 1000}, {0, 0}, {1000, 0}, {1000, 250}}},
		"against a closure":     {[]road.Segment{1}, orb.Point{750, 5}, orb.Point{250, 5}, 350, orb.LineString{{750, 0}, {1000, 0}, {1000, 1000}, {0, 1000}, {0, 0}, {250, 0}}},
		"not from a dead end":   {nil, orb.Point{1190, 0}, orb.Point{750, 0}, 25, orb.LineString{{1000, 0}, {750, 0}}},
		"not from an island":    {nil, orb.Point{500, -100}, orb.Point{750, 0}, 25, orb.LineString{{500, 0}, {750, 0}}},
		"on a lone island":      {nil, orb.Point{25, 9000}, orb.Point{75, 9000}, 5, orb.LineString{{25, 9000}, {75, 9000}}},
		"not from a closed way": {[]road.Segment{0, 1}, orb.Point{250, 200}, orb.Point{0, 0}, 20, orb.LineString{{0, 200}, {0, 0}}},
	} {
		v := mustView(t, r, Conditions{Avoid: c.avoid}, Exact)
		got, err := v.Route(mustSnap(t, v, c.from), mustSnap(t, v, c.to))
		if err != nil || got.Seconds != c.seconds || math.Abs(got.Metres-10*c.seconds) > 1e-9 || !got.Line.Equal(c.line) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
	if _, err := r.Snap(orb.Point{500, 500}, 499); !errors.Is(err, ErrNoSegment) {
		t.Errorf("beyond the radius: %v", err)
	}
}

func TestJamsAreListedAsMet(t *testing.T) {
	r := New(village())
	jam := func(id logical.JamID, segments ...road.Segment) logical.JamState {
		return logical.JamState{Jam: logical.Jam{ID: id}, Segments: segments}
	}
	v := mustView(t, r, Conditions{Jams: []logical.JamState{jam(1, 1), jam(2, 2, 3), jam(3, 0)}}, Exact)
	if got, err := v.Route(r.AtNode(0), r.AtNode(3)); err != nil || !slices.Equal(got.Jams, []logical.JamID{3, 2}) {
		t.Errorf("got %v, %v", got.Jams, err)
	}
}

func cityPoints(net *road.Network, count int) []orb.Point {
	rng, whole := rand.New(rand.NewPCG(1, 1)), orb.MultiPoint(net.Points).Bound()
	points := make([]orb.Point, count)
	for i := range points {
		points[i] = orb.Point{between(whole.Min, whole.Max, rng.Float64())[0], between(whole.Min, whole.Max, rng.Float64())[1]}
	}
	return points
}

func TestIndexFindsTheNearest(t *testing.T) {
	for _, size := range []int{100, 530, 2100} {
		net := fixtures.NewCity(size, 1).Network
		x := newSpatialIndex(net)
		for _, at := range cityPoints(net, 100) {
			p, least := x.planeAt(at), math.Inf(1)
			for s := range road.Segment(net.NumSegments()) {
				closest, _ := p.project(net.AppendLine(nil, s), at)
				least = min(least, p.distance(at, closest))
			}
			if got, _ := x.nearest(at, math.Inf(1), func(road.Segment) bool { return true }); math.Abs(got.Distance-least) > 1e-6 {
				t.Fatalf("%v: found a road at %v m, but there is one at %v", at, got.Distance, least)
			}
		}
	}
}

func TestTablesAgreeWithRoutes(t *testing.T) {
	net := fixtures.NewCity(2000, 1).Network
	r, c := New(net), nextConditions(rand.New(rand.NewPCG(3, 3)), net, Conditions{}, 0.3)
	for _, m := range []Method{Exact, Granular, Macro} {
		v := mustView(t, r, c, m)
		var places []Place
		for _, at := range cityPoints(net, 15) {
			places = append(places, mustSnap(t, v, at))
		}
		table, err := v.Table(places, places, true)
		if err != nil {
			t.Fatal(err)
		}
		for i, from := range places {
			for j, to := range places {
				got, err := v.Route(from, to)
				if err != nil || got.Seconds != table.Seconds[i][j] || got.Metres != table.Metres[i][j] {
					t.Fatalf("%s, %d to %d: route %v s, %v m (%v); table %v s, %v m", m, i, j, got.Seconds, got.Metres, err, table.Seconds[i][j], table.Metres[i][j])
				}
			}
		}
	}
}
