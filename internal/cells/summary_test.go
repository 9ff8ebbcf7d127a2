package cells

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func TestSummaryTellsEntriesFromExits(t *testing.T) {
	net := roadtest.Parse("a>b b>c b>c b>d c=d d=e e>e f>g")
	net.Passages = [][2]road.Segment{{8, 9}} // from the loop to the island
	got := Summarize(net, Hierarchy{{0, 0, 1, 1, 2, 3, 3}, {0, 0, 0, 0, 0, 0, 0}})
	want := []Summary{
		{Level: 1, Cells: 4, Smallest: 1, Median: 2, Largest: 2, CutSegments: 5, CutPassages: 1, BorderNodes: 5, EntryNodes: 4, ExitNodes: 3},
		{Level: 2, Cells: 1, Smallest: 7, Median: 7, Largest: 7},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := Summarize(&road.Network{}, Hierarchy{nil}); !slices.Equal(got, []Summary{{Level: 1}}) {
		t.Errorf("with no nodes: %+v", got)
	}
}
