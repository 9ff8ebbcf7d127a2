package road_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

func mustAdd(t *testing.T, b *road.Builder, l road.Link) {
	t.Helper()
	if _, err := b.Add(l); err != nil {
		t.Fatal(err)
	}
}

func TestIDsSurviveUnchanged(t *testing.T) {
	ids := []string{"0970", "970", "-12#3", "9223372036854775809", " a"}
	b := road.NewBuilder()
	for _, id := range ids {
		mustAdd(t, b, road.Link{ID: id, From: b.Node(id), To: b.Node(ids[0])})
	}
	n := b.Build(road.Degrees)
	if !slices.Equal(n.SegmentIDs, ids) || !slices.Equal(n.NodeIDs, ids) {
		t.Fatalf("segments %q, nodes %q", n.SegmentIDs, n.NodeIDs)
	}
	for i, id := range ids {
		s, isSegment := n.Segment(id)
		node, isNode := n.Node(id)
		if !isSegment || !isNode || int(s) != i || int(node) != i {
			t.Errorf("%q is segment %d (%t) and node %d (%t), want %d", id, s, isSegment, node, isNode, i)
		}
	}
	if _, ok := n.Segment("a"); ok {
		t.Error("found a segment by an id that is only nearly its own")
	}
	if n.Space != road.Unplaced {
		t.Errorf("a network without coordinates lies in space %d", n.Space)
	}
}

func TestBuilderRefusesBadLinksAndKeepsTheRest(t *testing.T) {
	b := road.NewBuilder()
	mustAdd(t, b, road.Link{ID: "a", From: b.Node("1"), To: b.Node("2"), Name: "High Street", Length: 80, FreeSpeed: 50, Lanes: 2})
	for want, l := range map[string]road.Link{
		`a segment has no id`:               {},
		`segment "a": id is used twice`:     {ID: "a"},
		`segment "b": -1 is not a length`:   {ID: "b", Length: -1},
		`segment "b": +Inf is not a length`: {ID: "b", Length: math.Inf(1)},
		`segment "b": NaN is not a speed`:   {ID: "b", FreeSpeed: math.NaN()},
	} {
		if _, err := b.Add(l); err == nil || err.Error() != want || errors.Is(err, road.ErrDuplicateID) != (l.ID == "a") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	mustAdd(t, b, road.Link{ID: "b"})
	n := b.Build(road.Unplaced)
	if n.NumSegments() != 2 || n.To[0] != 1 || n.Names[0] != "High Street" || n.Lengths[0] != 80 || n.FreeSpeeds[0] != 50 || n.Lanes[0] != 2 {
		t.Errorf("built %+v", n)
	}
}

func TestAppendLine(t *testing.T) {
	b := road.NewBuilder()
	p, q, nowhere := b.Node("p"), b.Node("q"), b.Node("nowhere")
	b.Place(p, orb.Point{0, 0})
	b.Place(q, orb.Point{2, 0})
	mustAdd(t, b, road.Link{ID: "before", From: p, To: q})
	mustAdd(t, b, road.Link{ID: "bent", From: p, To: q, Bends: orb.LineString{{1, 1}}})
	mustAdd(t, b, road.Link{ID: "after", From: q, To: p})
	mustAdd(t, b, road.Link{ID: "lost", From: q, To: nowhere})
	n := b.Build(road.Projected)
	if n.Space != road.Projected {
		t.Errorf("space %d", n.Space)
	}
	for s, want := range []orb.LineString{
		{{9, 9}, {0, 0}, {2, 0}},
		{{9, 9}, {0, 0}, {1, 1}, {2, 0}},
		{{9, 9}, {2, 0}, {0, 0}},
		{{9, 9}},
	} {
		if got := n.AppendLine(orb.LineString{{9, 9}}, road.Segment(s)); !got.Equal(want) {
			t.Errorf("%s: got %v, want %v", n.SegmentIDs[s], got, want)
		}
	}
}

func TestOptionalColumnsAreWhole(t *testing.T) {
	b := road.NewBuilder()
	at := b.Node("a")
	if _, err := b.Add(road.Link{ID: "free", From: at, To: at, HasCost: true, OSMNodes: []int64{1, 1}}); err != nil {
		t.Fatal(err)
	}
	for _, l := range []road.Link{
		{ID: "no cost", OSMNodes: []int64{1, 1}},
		{ID: "no nodes", HasCost: true},
		{ID: "an id too many", HasCost: true, OSMNodes: []int64{1, 2, 1}},
	} {
		if _, err := b.Add(l); err == nil {
			t.Errorf("%s: accepted", l.ID)
		}
	}
	if n := b.Build(road.Unplaced); len(n.Costs) != 1 || len(n.OSMNodes) != 1 {
		t.Errorf("costs %v, OSM nodes %v", n.Costs, n.OSMNodes)
	}
}
