package infer

import (
	"fmt"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

// site makes a site with these approaches, or with one arm for the whole of it.
func site(id string, at orb.Point, approaches ...string) Site {
	s := Site{ID: id, Point: at}
	for _, name := range approaches {
		s.Arms = append(s.Arms, Arm{id + "/" + name, sites.ParseApproach(name)})
	}
	if len(approaches) == 0 {
		s.Arms = []Arm{{ID: id}}
	}
	return s
}

func network(t *testing.T, all ...Site) *road.Network {
	t.Helper()
	net, err := Network(all, road.Projected)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestArmsStartAtTheNextSiteOnTheirRoad(t *testing.T) {
	net := network(t,
		site("a", orb.Point{0, 0}, "MAIN RD E of MILL ST", "MILL ST N of MAIN RD", "MILL ST S of MAIN RD"),
		site("b", orb.Point{1000, 50}, "MAIN ROAD W of OAK ST", "MAIN ROAD E of OAK ST"),
		site("c", orb.Point{2000, 0}, "ELM ST N of MAIN RD"),
		site("aside", orb.Point{500, 200}, "BACK LANE N of YARD"),
		site("renamed", orb.Point{0, 900}, "HILL ST S of TOP RD"),
	)
	var origins []string
	for _, node := range net.From {
		origins = append(origins, net.NodeIDs[node])
	}
	want := []string{"b", "renamed", "a/MILL ST S of MAIN RD:start", "a", "c", "c/ELM ST N of MAIN RD:start", "aside/BACK LANE N of YARD:start", "a"}
	if !slices.Equal(origins, want) {
		t.Errorf("the arms start at %q, want %q", origins, want)
	}
	if n := road.NewGraph(net).Components(); n != 1 || net.Names[0] != "MAIN RD" || net.Lengths[0] != 1001 {
		t.Errorf("%d components; the first segment is %v m of %s", n, net.Lengths[0], net.Names[0])
	}
}

func TestBareSitesAreLinkedAsAGrid(t *testing.T) {
	var all []Site
	for i := range 25 {
		all = append(all, site(fmt.Sprint(i), orb.Point{float64(i%5) * 400, float64(i/5) * 500}))
	}
	all = append(all, site("twin", all[0].Point), site("far", orb.Point{9000, 9000}), site("lost", road.Nowhere()))
	g := road.NewGraph(network(t, all...))
	for s, want := range map[road.Segment][]road.Segment{12: {7, 11, 13, 17}, 0: {1, 5, 25}, 26: {}, 27: {}} {
		if got := g.Adjacent(s); !slices.Equal(got, want) {
			t.Errorf("%s is next to %v, want %v", all[s].ID, got, want)
		}
	}
}

func TestEachUnplacedSiteIsOneIsland(t *testing.T) {
	net := network(t, site("a", road.Nowhere(), "MAIN RD E of MILL ST", "SA-2"), site("b", road.Nowhere(), "MAIN RD W of OAK ST"))
	if g := road.NewGraph(net); g.Components() != 2 || g.Component(0) != g.Component(1) || net.Space != road.Unplaced {
		t.Errorf("%d components in space %v", g.Components(), net.Space)
	}
}
