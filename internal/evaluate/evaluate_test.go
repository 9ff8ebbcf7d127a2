package evaluate

import (
	"slices"
	"testing"
	"time"

	"github.com/tailback/tailback/bin"
	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Every method must cope with awkward networks and be left k partitions for the
// mainland, and the one called the tracker must be the tracker.
func TestEveryMethodAgainstTheTracker(t *testing.T) {
	need.Time(t)
	for seed, rng := range roadtest.Seeds(40) {
		net := roadtest.Network(rng, 2+rng.IntN(120))
		g, s := road.NewGraph(net), tracker.Defaults(road.Index)
		s.K, s.Blocks, s.StaleAfter = 1+rng.IntN(5), 20*rng.IntN(2), 0
		index, err := bin.New(g.Len(), nil)
		if err != nil {
			t.Fatal(err)
		}
		twin, err := tracker.Resume(net, s, nil, tracker.ResumeOptions{Index: index})
		if err != nil {
			t.Fatal(err)
		}
		e, err := New(net, g, s, Compare(net, g, s, Names))
		if err != nil {
			t.Fatal(err)
		}
		levels := make(road.Levels, g.Len())
		for minute := range int64(6) {
			at := time.Unix(60*minute, 0)
			levels = roadtest.Levels(rng, levels, 0.5)
			var readings []road.Reading
			for segment, level := range levels {
				if level.Known() {
					readings = append(readings, road.Reading{Time: at.UnixMilli(), Segment: road.Segment(segment), Value: level.Float()})
				}
			}
			tick, err := twin.Step(at, readings)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := e.Step(t.Context(), at, readings); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			partitions := tick.Assignment.Spread(tick.Blocks)
			want := newSnapshot(g, tick.Levels, partitions).regions(division{blocks: tick.Blocks, assignment: tick.Assignment}.partitions())
			if got := e.runs[0]; !slices.Equal(got.lastBlocks, tick.Blocks) || !slices.Equal(got.last.of, want.of) || !slices.Equal(got.last.ids, want.ids) {
				t.Fatalf("seed %d, minute %d: the tracker's row is not the tracker's", seed, minute)
			}
			if algorithm1 := e.runs[1]; !inOnePartition(algorithm1.lastBlocks, algorithm1.last.of) || len(algorithm1.last.ids) > s.K {
				t.Errorf("seed %d, minute %d: Algorithm 1 has partitions %v of blocks %v", seed, minute, algorithm1.last.of, algorithm1.lastBlocks)
			}
			for _, m := range e.runs[2:] {
				if len(m.last.ids) != len(want.ids) {
					t.Errorf("seed %d, minute %d: %s has %d partitions, the tracker %d", seed, minute, m.name, len(m.last.ids), len(want.ids))
				}
			}
		}
		stored, plain := index.Items()
		if want := 1 - float64(stored)/float64(plain); !near(e.space.gain(), want) || !near(e.runs[0].space.gain(), want) {
			t.Errorf("seed %d: the gain is %v, want %v", seed, e.space.gain(), want)
		}
	}
}

func inOnePartition(blocks []road.Block, partitions []int32) bool {
	for s, b := range blocks {
		if partitions[s] != partitions[slices.Index(blocks, b)] {
			return false
		}
	}
	return true
}
