package route

import (
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func mustView(t *testing.T, r *Router, c Conditions, m Method) *View {
	t.Helper()
	v, err := r.At(c, m)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// nextConditions changes a share of the levels, and closes other roads.
func nextConditions(rng *rand.Rand, net *road.Network, c Conditions, share float64) Conditions {
	if c.Levels == nil {
		c.Levels = make(road.Levels, net.NumSegments())
	}
	next := Conditions{Measure: road.Density, Levels: roadtest.Levels(rng, c.Levels, share)}
	for range rng.IntN(4) {
		next.Avoid = append(next.Avoid, road.Segment(rng.IntN(net.NumSegments())))
	}
	return next
}

// checkAgainstDijkstra compares routes and tables between random nodes. Only the
// macro method may give a slower route than Dijkstra's.
func checkAgainstDijkstra(t *testing.T, rng *rand.Rand, v *View, sources, targets int) {
	t.Helper()
	net := v.Network()
	places := make([]Place, sources+targets)
	for i := range places {
		places[i] = v.AtNode(road.Node(rng.IntN(net.NumNodes())))
	}
	table, err := v.Table(places[:sources], places[sources:], false)
	if err != nil {
		t.Fatal(err)
	}
	plain, costs := search.NewDijkstra(search.NewGraph(net)), Costs(net, v.Conditions())
	for i, from := range places[:sources] {
		for j, to := range places[sources:] {
			least, _ := plain.Path(costs, from.Node, to.Node)
			r, err := v.Route(from, to)
			if least == search.Infinity {
				if !errors.Is(err, ErrNoRoute) || !math.IsNaN(table.Seconds[i][j]) {
					t.Fatalf("%d to %d: %v and %v, want no route", from.Node, to.Node, err, table.Seconds[i][j])
				}
				continue
			}
			want := v.model.seconds(int64(least))
			if err != nil || r.Seconds != table.Seconds[i][j] || r.Seconds < want || !r.Approximate && r.Seconds != want {
				t.Fatalf("%s, %d to %d: route %v (%v), table %v, least %v", v.method, from.Node, to.Node, r.Seconds, err, table.Seconds[i][j], want)
			}
			at, sum := from.Node, int64(0)
			for _, s := range r.Steps {
				if net.From[s.Segment] != at {
					t.Fatalf("%d to %d: the steps have a gap at %d", from.Node, to.Node, at)
				}
				at, sum = net.To[s.Segment], sum+int64(costs[s.Segment])
			}
			if at != to.Node || v.model.seconds(sum) != r.Seconds || r.Approximate != (v.method == Macro) {
				t.Fatalf("%s, %d to %d: the steps end at %d and cost %d: %+v", v.method, from.Node, to.Node, at, sum, r)
			}
		}
	}
}

func TestRandomNetworksAgainstDijkstra(t *testing.T) {
	for _, rng := range roadtest.Seeds(60) {
		net := roadtest.Network(rng, 10+rng.IntN(60))
		for range net.NumSegments() {
			net.Costs = append(net.Costs, uint32(rng.IntN(5)*rng.IntN(100)))
		}
		r, c := New(net), Conditions{}
		for range 4 {
			for _, m := range []Method{Exact, Granular, Macro} {
				checkAgainstDijkstra(t, rng, mustView(t, r, c, m), 5, 8)
			}
			c = nextConditions(rng, net, c, 0.2)
		}
	}
}

func TestRealNetworksAgainstDijkstra(t *testing.T) {
	for _, name := range []string{"dimacs/rome99.gr", "osm/rnv.osm.pbf"} {
		t.Run(name, func(t *testing.T) {
			net, err := network.Read(need.Shared(t, "data/raw/"+name), network.Options{})
			if err != nil {
				t.Fatal(err)
			}
			rng, r, c := rand.New(rand.NewPCG(1, 2)), New(net), Conditions{}
			for _, share := range []float64{0.3, 0.01, 0} {
				checkAgainstDijkstra(t, rng, mustView(t, r, c, Exact), 10, 100)
				checkAgainstDijkstra(t, rng, mustView(t, r, c, Granular), 3, 30)
				c = nextConditions(rng, net, c, share)
			}
		})
	}
}

func TestViewsKeepToTheirTicks(t *testing.T) {
	net := roadtest.Parse("a>b b>c c>d")
	net.Costs = []uint32{1200, 1200, 1200}
	r := New(net)
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for i := range 200 {
				lost := float64((i + worker) % 10 * 10)
				level := road.LevelOf(lost)
				v, err := r.At(Conditions{Measure: road.Speed, Levels: road.Levels{level, level, level}}, Exact)
				if err != nil {
					t.Error(err)
					return
				}
				got, err := v.Route(r.AtNode(0), r.AtNode(3))
				if want := 3 * math.Round(1200/(1-lost/100)); err != nil || got.Seconds != want || got.FreeSeconds != 3600 {
					t.Errorf("with %v%% lost: %+v, %v; want %v", lost, got, err, want)
				}
			}
		})
	}
	group.Wait()
	if len(r.views) != maxViews {
		t.Errorf("%d views are kept, want %d", len(r.views), maxViews)
	}
	if first := mustView(t, r, Conditions{}, Exact); first != mustView(t, r, Conditions{}, Exact) {
		t.Error("a view was made twice")
	}
}
