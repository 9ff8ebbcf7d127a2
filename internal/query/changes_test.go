package query

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/tailback/tailback/internal/recorder"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/internal/testkit/roadworks"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

func windowOf(ticks []roadworks.Tick) string {
	return "from=" + ticks[0].Time.UTC().Format(time.RFC3339) + "&to=" + ticks[len(ticks)-1].Time.UTC().Format(time.RFC3339)
}

func TestTemporalLinksMatchByID(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	graph := decode[EvolutionGraph](t, ask(t, c.History, Evolution, "", windowOf(c.Ticks)))
	for i, after := range c.Ticks[1:] {
		before, got, want := c.Ticks[i], map[[2]road.Block]int{}, map[[2]road.Block]int{}
		for s, id := range before.Network.SegmentIDs {
			if u, ok := after.Network.Segment(id); ok {
				want[[2]road.Block{before.Blocks[s], after.Blocks[u]}]++
			}
		}
		for _, l := range graph.Ticks[i].Temporal {
			got[[2]road.Block{road.Block(l.From), road.Block(l.To)}] = l.Shared
		}
		if !maps.Equal(got, want) {
			t.Fatalf("tick %d: got %v, want %v", i, got, want)
		}
	}
}

func TestWindowOverAChangeIsItsTicksOneByOne(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	features := func(q *Question, ticks []roadworks.Tick) (shapes []orb.Geometry) {
		collection, err := geojson.UnmarshalFeatureCollection(ask(t, c.History, q, "", "format=geojson&"+windowOf(ticks)))
		check(t, err)
		for _, f := range collection.Features {
			shapes = append(shapes, f.Geometry)
		}
		return shapes
	}
	for _, q := range []*Question{Partitions, Blocks, Evolution} {
		if !slices.EqualFunc(features(q, c.Ticks[19:21]), append(features(q, c.Ticks[19:20]), features(q, c.Ticks[20:21])...), orb.Equal) {
			t.Errorf("%s: the window has other shapes than its ticks", q.Name)
		}
	}
}

// jamByID is what some ticks show of a jam, worked out with ids and no numbering.
type jamByID struct {
	origin     string // its id and name, at the start
	lines      map[string]orb.LineString
	kilometres float64 // summed over ticks
	longest    float64
	head       string
}

func jamsByID(all []roadworks.Tick, first, end int) map[logical.JamID]*jamByID {
	jams, origins := map[logical.JamID]*jamByID{}, map[logical.JamID]string{}
	for i, tick := range all[:end] {
		net := tick.Network
		label := func(s road.Segment) string { return net.SegmentIDs[s] + " " + net.Names[s] }
		for _, jam := range tick.Jams.Alive {
			if jam.Start.Equal(tick.Time) {
				origins[jam.ID] = label(jam.Origin)
			}
			if i < first {
				continue
			}
			j := cmp.Or(jams[jam.ID], &jamByID{origin: origins[jam.ID], lines: map[string]orb.LineString{}})
			metres := 0.0
			for _, s := range jam.Segments {
				j.lines[net.SegmentIDs[s]], metres = net.AppendLine(nil, s), metres+net.Lengths[s]
			}
			if metres > j.longest {
				j.longest, j.head = metres, label(logical.Head(net, road.NewGraph(net), tick.Levels, jam.Segments))
			}
			j.kilometres, jams[jam.ID] = j.kilometres+metres/1000, j
		}
	}
	return jams
}

func TestJamsOverChangesMatchByID(t *testing.T) {
	removedOrigins := 0
	for seed := range uint64(4) {
		c := roadworks.WithChanges(t, seed)
		for _, span := range [][2]int{{0, 60}, {15, 25}, {22, 38}, {41, 60}} {
			window, wants := windowOf(c.Ticks[span[0]:span[1]]), jamsByID(c.Ticks, span[0], span[1])
			jams := decode[JamsAnswer](t, ask(t, c.History, Jams, "", window)).Jams
			drawn, err := geojson.UnmarshalFeatureCollection(ask(t, c.History, Jams, "", "format=geojson&"+window))
			check(t, err)
			if len(jams) != len(wants) {
				t.Fatalf("seed %d, %s: %d jams, want %d", seed, window, len(jams), len(wants))
			}
			for i, j := range jams {
				want := wants[j.ID]
				var lines orb.MultiLineString
				for _, id := range j.Segments {
					lines = append(lines, want.lines[id])
				}
				if j.Origin.Segment+" "+j.Origin.Road != want.origin || j.Head.Segment+" "+j.Head.Road != want.head ||
					math.Abs(*j.Impact-want.kilometres) > 0.001 || len(lines) != len(want.lines) || !orb.Equal(drawn.Features[i].Geometry, lines) {
					t.Errorf("seed %d, %s: got %+v, want %+v", seed, window, j, want)
				}
				if _, ok := c.Ticks[span[0]].Network.Segment(j.Origin.Segment); !ok && j.Start.Before(c.Ticks[span[0]].Time) {
					removedOrigins++
				}
			}
		}
	}
	if removedOrigins == 0 {
		t.Error("no jam's origin was removed before a period")
	}
}

func TestTrendComparesWithTheLengthsOfItsTime(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	for i := 20; i < 60; i++ {
		now, before := jamsByID(c.Ticks, i, i+1), jamsByID(c.Ticks, i-10, i-9)
		for _, j := range decode[JamsAnswer](t, ask(t, c.History, Jams, "", "at="+c.Ticks[i].Time.UTC().Format(time.RFC3339))).Jams {
			is, was, want := now[j.ID].longest, cmp.Or(before[j.ID], new(jamByID)).longest, "steady"
			for first := i - 9; before[j.ID] == nil && was == 0 && first < i; first++ { // it is younger
				was = cmp.Or(jamsByID(c.Ticks, first, first+1)[j.ID], new(jamByID)).longest
			}
			if is > 1.1*was {
				want = "growing"
			} else if is < 0.9*was {
				want = "shrinking"
			}
			if j.Trend != want {
				t.Errorf("tick %d: jam %d went from %.0f to %.0f m, and is %s", i, j.ID, was, is, j.Trend)
			}
		}
	}
}

func TestPatternsAndPlacesOutlastAChange(t *testing.T) {
	h := mornings(t, "2026-03-02 #...#.", "2026-03-03 #...#.", "2026-03-04 #...#.")
	links := roadtest.Links(h.Network())
	links[4].Name = "New Street"
	links[0] = roadtest.Link{ID: "added", From: "x", To: "y", Length: 500}
	slices.Reverse(links) // s5 s4 s3 s2 s1 added
	check(t, recorder.ChangeNetwork(h, roadtest.Build(links)))
	addMornings(t, h, "2026-03-05 .#.#.#")

	got := map[string]string{}
	for _, j := range decode[JamsAnswer](t, ask(t, h, Jams, "", "at=2026-03-05T08:15")).Jams {
		got[j.Head.Segment] = j.Pattern
	}
	if want := "map[added:unknown s2:unusual s4:usual]"; fmt.Sprint(got) != want {
		t.Errorf("the patterns are %v, want %s", got, want)
	}
	var places []string
	for _, r := range decode[JamsAnswer](t, ask(t, h, Jams, "", "from=2026-03-02")).Recurring {
		places = append(places, fmt.Sprint(r.Place, " ", r.Jams, r.Point))
	}
	if want := "[New Street 4 <nil> segment s0 3 &[1 0]]"; fmt.Sprint(places) != want {
		t.Errorf("jams recur at %v, want %s", places, want)
	}
}

func TestPageLimitIsThatOfTheWindowsLargestNetwork(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	limit := pageLimit{math.MaxInt, 1_000_000}
	for _, ticks := range [][]roadworks.Tick{c.Ticks, c.Ticks[:20], c.Ticks[20:40], c.Ticks[40:]} {
		largest := 0
		for _, tick := range ticks {
			largest = max(largest, len(tick.Levels))
		}
		w := Window{From: ticks[0].Time.Format(time.RFC3339), To: ticks[len(ticks)-1].Time.Add(time.Second).Format(time.RFC3339)}
		if got := limit.maxTicksIn(c.History, w); got != 1_000_000/largest {
			t.Errorf("%v: %d ticks of %d segments", w, got, largest)
		}
	}
}

func TestBottlenecksOverChangesMatchByID(t *testing.T) {
	c := roadworks.WithChanges(t, 1)
	minutes, impact := map[string]float64{}, map[string]float64{}
	for _, tick := range c.Ticks {
		for _, q := range tick.Queues.Alive {
			if id := tick.Network.SegmentIDs[q.Bottleneck]; !q.Silent {
				minutes[id]++
				for _, s := range q.Segments {
					impact[id] += tick.Network.Lengths[s] / 1000
				}
			}
		}
	}
	found := decode[BottlenecksAnswer](t, ask(t, c.History, Bottlenecks, "", "")).Bottlenecks
	if len(found) != len(minutes) || len(found) < 3 {
		t.Fatalf("%d bottlenecks, want %d", len(found), len(minutes))
	}
	for i, b := range found {
		if b.Minutes != minutes[b.Segment] || math.Abs(*b.Impact-impact[b.Segment]) > 0.001 || i > 0 && *b.Impact > *found[i-1].Impact {
			t.Errorf("%s has %v minutes and %v km-min; want %v and %v, worst first", b.Segment, b.Minutes, *b.Impact, minutes[b.Segment], impact[b.Segment])
		}
	}
}
