package tracker

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

func randomReadings(rng *rand.Rand, net *road.Network) (readings []road.Reading) {
	for s := range road.Segment(net.NumSegments()) {
		if rng.IntN(5) > 0 {
			readings = append(readings, road.Reading{Segment: s, Value: []float64{5, 10, 20, 80, 90, 999}[rng.IntN(6)]})
		}
	}
	return readings
}

func restart(tr *Tracker) *Tracker {
	return must(Resume(tr.net, tr.settings, must(tr.State()), ResumeOptions{}))
}

func withNetwork(tr *Tracker, net *road.Network) *Tracker {
	return must(tr.WithNetwork(net, ResumeOptions{}))
}

func TestNetworkChangesKeepTheInvariantsWithOrWithoutRestarts(t *testing.T) {
	need.Time(t)
	for seed, rng := range roadtest.Seeds(200) {
		net, s := roadtest.Network(rng, 2+rng.IntN(60)), Defaults(road.Speed)
		s.K = 1 + rng.IntN(6)
		s.Blocks, s.Shape = s.K+rng.IntN(3)*rng.IntN(12), []Shape{Free, Compact}[seed%2]
		steady, restarted := must(New(net, s)), must(New(net, s))
		for i := range 12 {
			for rng.IntN(2) == 0 {
				net = roadtest.Edit(rng, net, 1+rng.IntN(8))
				old, before := steady, must(steady.State())
				steady, restarted = withNetwork(steady, net), restart(withNetwork(restart(restarted), net))
				if !bytes.Equal(must(old.State()), before) {
					t.Fatalf("seed %d, tick %d: WithNetwork changed its receiver", seed, i)
				}
			}
			readings := randomReadings(rng, net)
			tick := must(steady.Step(minute(i), readings))
			if !reflect.DeepEqual(must(restarted.Step(minute(i), readings)), tick) {
				t.Fatalf("seed %d: tick %d differs after a restart", seed, i)
			}
			if err := roadtest.CheckDivision(road.NewGraph(net), tick.Blocks, tick.Partitions(), s.K); err != nil {
				t.Fatalf("seed %d, tick %d: %v", seed, i, err)
			}
		}
	}
}

func TestARenameChangesNoTick(t *testing.T) {
	for seed, rng := range roadtest.Seeds(60) {
		net, s := roadtest.Network(rng, 2+rng.IntN(80)), Defaults(road.Speed)
		s.K, s.Blocks = 3, 12
		steady, renamed := must(New(net, s)), must(New(net, s))
		for i := range 12 {
			links := roadtest.Links(net)
			links[rng.IntN(len(links))].Name = "High Street"
			renamed = withNetwork(renamed, roadtest.Build(links))
			readings := randomReadings(rng, net)
			if !reflect.DeepEqual(must(renamed.Step(minute(i), readings)), must(steady.Step(minute(i), readings))) {
				t.Fatalf("seed %d: tick %d differs after a rename", seed, i)
			}
		}
	}
}

// Nothing can have been lost or changed if the state is the same in the first order again.
func TestAnotherOrderChangesNothing(t *testing.T) {
	for seed, rng := range roadtest.Seeds(60) {
		net, s := roadtest.Network(rng, 2+rng.IntN(80)), Defaults(road.Speed)
		s.K, s.Blocks = 3, 12
		tr := must(New(net, s))
		for i := range 6 {
			must(tr.Step(minute(i), randomReadings(rng, net)))
		}
		links := roadtest.Links(net)
		rng.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
		back := withNetwork(withNetwork(tr, roadtest.Build(links)), net)
		if !bytes.Equal(must(back.State()), must(tr.State())) {
			t.Fatalf("seed %d: the state has changed", seed)
		}
	}
}

func TestJamsAcrossANetworkChange(t *testing.T) {
	// Segments 0 to 3 are one jam, 5 is another, and 7 a third.
	net := roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h h>i")
	jammed := func(net *road.Network) (readings []road.Reading) {
		for s, id := range net.SegmentIDs {
			if id != "4" && id != "6" {
				readings = append(readings, road.Reading{Segment: road.Segment(s), Value: 100})
			}
		}
		return readings
	}
	tr := must(New(net, Defaults(road.Density)))
	must(tr.Step(minute(0), jammed(net)))
	must(tr.Step(minute(1), jammed(net)))
	net = roadtest.Build(slices.DeleteFunc(roadtest.Links(net), func(l roadtest.Link) bool { return l.ID == "1" || l.ID == "5" }))
	jams := must(restart(withNetwork(tr, net)).Step(minute(2), jammed(net))).Jams

	if want := []logical.JamEvent{{Change: logical.JamSplit, Jam: 4, Other: 1}, {Change: logical.JamLost, Jam: 2}}; !slices.Equal(jams.Events, want) {
		t.Errorf("events are %v, want %v", jams.Events, want)
	}
	third := jams.Alive[1]
	if third.ID != 3 || third.Origin != 7 || !slices.Equal(third.Segments, []road.Segment{5}) || third.SegmentTicks != 2 {
		t.Errorf("the jam away from the change is %+v", third)
	}
}

func TestALearntFreeSpeedLastsWhileItHolds(t *testing.T) {
	for _, c := range []struct {
		measure    road.Measure
		fast, slow float64
		edit       roadtest.Link
		want       road.Level
	}{
		{road.Speed, 100, 25, roadtest.Link{Length: 2000}, 7500},
		{road.Speed, 100, 25, roadtest.Link{Length: 1000, FreeSpeed: 50}, 5000},
		{road.TravelTime, 36, 144, roadtest.Link{Length: 1004}, 7490},
		{road.TravelTime, 36, 144, roadtest.Link{Length: 500}, 0},
		{road.TravelTime, 36, 144, roadtest.Link{}, 0},
	} {
		tr := must(New(roadtest.Build([]roadtest.Link{{ID: "a", Length: 1000}}), Defaults(c.measure)))
		must(tr.Step(minute(0), []road.Reading{{Value: c.fast}}))
		c.edit.ID = "a"
		tr = withNetwork(tr, roadtest.Build([]roadtest.Link{{ID: "new"}, c.edit}))
		got := must(tr.Step(minute(1), []road.Reading{{Segment: 1, Value: c.slow}})).Levels
		if !slices.Equal(got, road.Levels{road.Unknown, c.want}) {
			t.Errorf("%s on %+v: levels are %v, want %v", c.measure, c.edit, got, c.want)
		}
	}
}

// Segment 0 keeps its partition at the second tick only until the pair 2 and 3 has one too.
// The move must not count as a further tick, and take it away.
func TestTheSameRoadsKeepTheirIslands(t *testing.T) {
	net, s := roadtest.Parse("a>a b>b c=d e>e f>f g>g h>h i>i j>j k>k"), Defaults(road.Density)
	s.K, s.StaleAfter = 2, 0
	tr := must(New(net, s))
	for i, measured := range [][]road.Segment{{0, 1}, {0, 2, 3, 4, 5, 6, 7, 8, 9, 10}} {
		var readings []road.Reading
		for _, segment := range measured {
			readings = append(readings, road.Reading{Segment: segment, Value: 10})
		}
		must(tr.Step(minute(i), readings))
	}
	if !bytes.Equal(must(withNetwork(tr, net).State()), must(tr.State())) {
		t.Error("the state has changed")
	}
}
