package query

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/road"
)

func TestFlowsCountReadingsOnly(t *testing.T) {
	a, b := road.Link{ID: "a", Length: 300, Lanes: 1}, road.Link{ID: "b", Length: 100, Lanes: 2}
	h := newHighway(t, road.Speed, time.Hour, a, b)
	var want []string
	read := func(at time.Time, s road.Segment) measured {
		n := float64(at.Hour())
		if h.Network().SegmentIDs[s] == "a" {
			want = append(want, fmt.Sprintf("%v,%v,1", 100+n, (100+n)/50))
			return measured{road.Volume: 100 + n, road.Speed: 50}
		} else if at.Hour()%2 == 1 {
			return measured{road.Volume: math.NaN()} // its level is held over
		}
		want[len(want)-1] = fmt.Sprintf("%v,%v,2", (3*(100+n)+400)/5, math.Round((3*(100+n)/50+10)/5*100)/100)
		return measured{road.Volume: 400, road.Speed: 40}
	}
	h.record(6, read)
	for _, c := range []struct {
		parameters string
		ticks      []int
	}{{"from=2026-04-03", []int{0, 1, 2, 3, 4, 5}}, {"hours=1-3,4-5", []int{1, 2, 4}}, {"from=2026-04-03T03:00&limit=1", []int{3}}} {
		wanted := mapSlice(c.ticks, func(i int) string { return want[i] })
		if got := csvRows(ask(t, h.History, Partitions, "", "format=csv&with=flow&"+c.parameters), 6, 7, 8); !slices.Equal(got, wanted) {
			t.Errorf("partitions, %s: got %q, want %q", c.parameters, got, wanted)
		}
		if got := csvRows(ask(t, h.History, Flow, "1", "format=csv&"+c.parameters), 2, 3, 4); !slices.Equal(got, wanted) {
			t.Errorf("flow, %s: got %q, want %q", c.parameters, got, wanted)
		}
	}
}
