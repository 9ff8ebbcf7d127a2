package evaluate

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// snapshot is one tick as every method is judged on it. Only the mainland counts:
// the segments to which the tracker gives a partition.
type snapshot struct {
	roads          *road.Graph
	levels         road.Levels
	mainlandLevels road.Levels // Unknown on the islands
	onMainland     []bool
	islands        int
	sorted         []road.Segment // the mainland's segments of known level, by level
}

func newSnapshot(g *road.Graph, levels road.Levels, partitions []logical.Partition) *snapshot {
	now := &snapshot{roads: g, levels: levels, mainlandLevels: slices.Clone(levels), onMainland: make([]bool, len(levels))}
	islands := map[int]bool{}
	for s, p := range partitions {
		now.onMainland[s] = p != logical.Island
		if !now.onMainland[s] {
			islands[g.Component(road.Segment(s))] = true
			now.mainlandLevels[s] = road.Unknown
		} else if levels[s].Known() {
			now.sorted = append(now.sorted, road.Segment(s))
		}
	}
	now.islands = len(islands)
	slices.SortFunc(now.sorted, func(a, b road.Segment) int { return cmp.Compare(levels[a], levels[b]) })
	return now
}

// regions is a division of the mainland, numbered densely.
type regions struct {
	of    []int32 // by segment: its region, or onIsland
	ids   []int32 // by region: what its method called it
	sizes []int
}

const onIsland = -1

func (now *snapshot) regions(labels []int32) regions {
	r, numbers := regions{of: make([]int32, len(labels))}, map[int32]int32{}
	for s, id := range labels {
		if !now.onMainland[s] {
			r.of[s] = onIsland
			continue
		}
		number, ok := numbers[id]
		if !ok {
			number = int32(len(r.ids))
			numbers[id], r.ids, r.sizes = number, append(r.ids, id), append(r.sizes, 0)
		}
		r.of[s] = number
		r.sizes[number]++
	}
	return r
}
