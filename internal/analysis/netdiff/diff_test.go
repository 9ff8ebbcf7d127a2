package netdiff

import (
	"reflect"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func TestCompareMatchesByID(t *testing.T) {
	before := roadtest.Parse("a>b b>c c>d d>e")
	before.Passages = [][2]road.Segment{{0, 2}, {0, 3}, {2, 1}}
	links := roadtest.Links(before)
	links[2].Name, links[2].Lanes = "High Street", 2
	after := roadtest.Build([]roadtest.Link{links[3], {ID: "new", From: "e", To: "f"}, links[2], links[0]})
	after.Passages = [][2]road.Segment{{3, 0}, {3, 2}}

	want := &Diff{
		Before: before, After: after, Previous: []road.Segment{3, None, 2, 0}, Next: []road.Segment{3, None, 2, 0},
		Added: []road.Segment{1}, Removed: []road.Segment{1}, Changed: []Change{{2, []Property{Lanes, Name, Passages}}}, Reordered: true,
	}
	d := Compare(before, after)
	if !reflect.DeepEqual(d, want) || d.Same() || d.Shared() != 3 {
		t.Errorf("got %+v, want %+v", d, want)
	}
	if got := d.Describe(2, Lanes); got != `segment "2" has 2 lanes, not 0` {
		t.Errorf("the change is described as %s", got)
	}
	if !Compare(after, after).Same() {
		t.Error("a network differs from itself")
	}
}

func TestRemovingASegmentReordersNoneAndRewiresItsNeighbours(t *testing.T) {
	before := roadtest.Parse("a>b b>c c>d d>e e>f")
	after := roadtest.Build(slices.Delete(roadtest.Links(before), 1, 2))
	d := Compare(before, after)
	if d.Reordered {
		t.Error("the segments are said to be reordered")
	}
	if got := Rewired(road.NewGraph(before), road.NewGraph(after), d.Previous); !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("rewired: %v", got)
	}
}
