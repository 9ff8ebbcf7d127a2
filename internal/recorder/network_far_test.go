package recorder

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/analysis/netdiff"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// The traffic stands still here, so only the change of the network can change an id.
func TestIDsAwayFromAChangeStay(t *testing.T) {
	var compared [3]int // segments far from the change: in any block, partition and jam
	for seed, rng := range roadtest.Seeds(30) {
		net, s, levels := roadtest.Grid(10), tracker.Defaults(road.Density), map[string]float64{}
		s.Blocks, s.TrustDetectors = 40, true
		for i, id := range net.SegmentIDs {
			levels[id] = float64(int(net.From[i])/7%4*20 + rng.IntN(5))
		}
		h, err := store.Create(t.TempDir(), net, s)
		if err != nil {
			t.Fatal(err)
		}
		before := trackSteadily(t, h, levels, 0, 20)
		edited := roadtest.Edit(rng, net, 3)
		if err := ChangeNetwork(h, edited); err != nil {
			t.Fatal(err)
		}
		after := trackSteadily(t, h, levels, 20, 21)
		_ = h.Close()

		near := nearChange(net, edited, before.Blocks)
		was, is := factsOf(net, before, nil).segments, factsOf(edited, after, nil).segments
		nearPartitions, nearJams := map[logical.Partition]bool{}, map[logical.JamID]bool{0: true}
		for _, old := range was {
			if near[old.block] {
				nearPartitions[old.partition], nearJams[old.jam] = true, true
			}
		}
		for id, old := range was {
			far := [3]bool{!near[old.block], !nearPartitions[old.partition], !nearJams[old.jam]}
			same := [3]bool{is[id].block == old.block, is[id].partition == old.partition, is[id].jam == old.jam}
			for i := range far {
				if far[i] && !same[i] {
					t.Fatalf("seed %d: segment %s was %+v, and is %+v", seed, id, old, is[id])
				} else if far[i] {
					compared[i]++
				}
			}
		}
	}
	if slices.Min(compared[:]) < 1000 {
		t.Errorf("too few segments were far from the change: %v", compared)
	}
}

// nearChange returns the blocks that hold a segment which is removed or gets other neighbours.
func nearChange(before, after *road.Network, blocks []road.Block) map[road.Block]bool {
	near := map[road.Block]bool{}
	for s, rewired := range netdiff.Rewired(road.NewGraph(after), road.NewGraph(before), netdiff.Match(before, after)) {
		if rewired {
			near[blocks[s]] = true
		}
	}
	return near
}

// trackSteadily records the same levels in each of these minutes, and returns the last tick.
func trackSteadily(t *testing.T, h *store.History, levels map[string]float64, from, to int) tracker.Tick {
	r, err := Start(h)
	if err != nil {
		t.Fatal(err)
	}
	for i := from; i < to; i++ {
		var readings []road.Reading
		for s, id := range h.Network().SegmentIDs {
			if level, ok := levels[id]; ok {
				readings = append(readings, road.Reading{Segment: road.Segment(s), Value: level})
			}
		}
		_ = r.Add(minute(i), Input{Readings: values.Readings{road.Density: readings}}) // Close returns any error
	}
	_ = r.Flush(Hooks{})
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	tick, err := h.At(minute(to))
	if err != nil {
		t.Fatal(err)
	}
	return tick
}
