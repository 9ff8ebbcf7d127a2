package logical

import (
	"maps"
	"slices"

	"github.com/tailback/tailback/road"
)

// Link is an edge of the congestion evolution graph, whose vertices are the
// blocks, or the partitions, of consecutive ticks.
type Link[ID ~uint32] struct {
	From, To ID
	// Weight counts the pairs of adjacent segments across a spatial link, or the
	// segments that the ends of a temporal link share.
	Weight int
}

// SpatialLinks joins the regions of one tick that are neighbours, given the
// region of every segment, or 0 for none. From is the lower id, and the links
// are in order of From and then To.
func SpatialLinks[ID ~uint32](g *road.Graph, regions []ID) []Link[ID] {
	weights := linkWeights[ID]{}
	for s, from := range regions {
		for _, u := range g.Adjacent(road.Segment(s)) {
			if to := regions[u]; from < to {
				weights.add(from, to, 1)
			}
		}
	}
	return weights.links()
}

// TemporalLinks joins each region of one tick to those of the next with which it
// shares a segment, given the region of every segment in both, or 0 for none.
// The links are in order of From and then To.
func TemporalLinks[ID ~uint32](before, after []ID) []Link[ID] {
	weights := linkWeights[ID]{}
	for start, end := 0, 0; start < len(before); start = end {
		for end < len(before) && before[end] == before[start] && after[end] == after[start] {
			end++
		}
		weights.add(before[start], after[start], end-start)
	}
	return weights.links()
}

// linkWeights is keyed by From in the high half and To in the low.
type linkWeights[ID ~uint32] map[uint64]int

func (w linkWeights[ID]) add(from, to ID, weight int) {
	if from != 0 && to != 0 {
		w[uint64(from)<<32|uint64(to)] += weight
	}
}

func (w linkWeights[ID]) links() []Link[ID] {
	links := make([]Link[ID], 0, len(w))
	for _, key := range slices.Sorted(maps.Keys(w)) {
		links = append(links, Link[ID]{ID(key >> 32), ID(key), w[key]})
	}
	return links
}
