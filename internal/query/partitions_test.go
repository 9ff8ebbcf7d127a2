package query

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

func TestQuestionsAgreeOnAnotherKOfACompactHistory(t *testing.T) {
	city, settings := fixtures.NewCity(400, 1), tracker.Defaults(road.Density)
	settings.Shape = tracker.Compact
	h, err := store.Create(t.TempDir(), city.Network, settings)
	check(t, err)
	t.Cleanup(func() { check(t, h.Close()) })
	tr, err := recorder.Resume(h)
	check(t, err)
	var c store.Commit
	for at, readings := range city.Day(time.Date(2026, 3, 2, 7, 0, 0, 0, time.UTC), 20*time.Minute) {
		tick, err := tr.Step(at, readings)
		check(t, err)
		c.Ticks = append(c.Ticks, tick)
		if len(c.Ticks) == 4 {
			break
		}
	}
	check(t, h.Commit(c))
	type answer struct {
		Note       string
		Partitions []Region
		Blocks     []Block
		Ticks      []struct {
			Block, Partition uint32
			Nodes            []Region
		}
	}
	get := func(q *Question, argument, parameters string) answer {
		a := decode[answer](t, ask(t, h, q, argument, parameters))
		if afresh := strings.Contains(a.Note, "mean nothing"); afresh == strings.Contains(parameters, "k=10") {
			t.Errorf("%s?%s has the note %q", q.Name, parameters, a.Note)
		}
		return a
	}
	get(Partitions, "", "k=10&shape=compact&min-size=0.02")
	for _, p := range get(Partitions, "", "k=3&min-size=0.25").Partitions {
		if 4*p.Measured < len(c.Ticks[3].Levels)*9/10 { // a few segments have no level
			t.Errorf("partition %d has only %d measured segments", p.ID, p.Measured)
		}
	}

	partitions, nodes := get(Partitions, "", "k=4").Partitions, get(Evolution, "", "k=4&of=partitions&from=2026-03-02T08:00").Ticks[0].Nodes
	if len(partitions) != 4 || !slices.EqualFunc(partitions, nodes, func(p, n Region) bool { return p.ID == n.ID && p.Size == n.Size }) {
		t.Fatalf("the partitions are %v, and those of the evolution %v", partitions, nodes)
	}
	for i, b := range get(Blocks, "", "k=4").Blocks {
		if !slices.Contains(partitions[*b.Partition-1].Segments, b.Segments[0]) {
			t.Errorf("block %d is not in partition %d", b.ID, *b.Partition)
		}
		if i%10 > 0 {
			continue
		}
		if s := get(Segment, b.Segments[0], "k=4&at=2026-03-02T08:00").Ticks[0]; s.Block != b.ID || s.Partition != uint32(*b.Partition) {
			t.Errorf("segment %s has %v, but is in block %d", b.Segments[0], s, b.ID)
		}
	}
}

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
