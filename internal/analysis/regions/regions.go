// Package regions describes the blocks, partitions and islands of one tick: their
// segments, mean level and extent.
package regions

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Region describes a set of segments at one tick: a block, a partition or an
// island. Topics and queries both report these, so they always agree.
type Region struct {
	ID        uint32
	Level     road.Level // the mean of the known levels
	Congested bool
	Segments  []road.Segment // in rising order
	Measured  int            // how many of the segments have a known level
	Bound     *orb.Bound     // nil if no segment has coordinates
}

// Partitions describes the partitions of a tick and its islands, each in order
// of id. partitions holds the partition of every segment.
func Partitions(net *road.Network, g *road.Graph, s tracker.Settings, levels road.Levels, partitions []logical.Partition) (parts, islands []Region) {
	parts = Group(net, s, levels, func(seg road.Segment) uint32 { return uint32(partitions[seg]) })
	islands = Group(net, s, levels, func(seg road.Segment) uint32 {
		if partitions[seg] != logical.Island {
			return 0
		}
		return IslandID(g, seg)
	})
	return parts, islands
}

// IslandID returns the id that the component of a segment has as an island.
func IslandID(g *road.Graph, s road.Segment) uint32 { return uint32(g.Component(s)) + 1 }

// AppendLabel appends a segment's partition as text: its id, or island-N.
func AppendLabel(b []byte, g *road.Graph, s road.Segment, p logical.Partition) []byte {
	if p == logical.Island {
		return strconv.AppendUint(append(b, "island-"...), uint64(IslandID(g, s)), 10)
	}
	return strconv.AppendUint(b, uint64(p), 10)
}

// Group groups segments by id and describes the groups in order of id.
// Segments whose id is 0 are left out.
func Group(net *road.Network, s tracker.Settings, levels road.Levels, idOf func(road.Segment) uint32) []Region {
	var regions []Region
	position := map[uint32]int{}
	at := -1
	for seg := range road.Segment(len(levels)) {
		id := idOf(seg)
		if id == 0 {
			continue
		}
		if at < 0 || regions[at].ID != id {
			var seen bool
			at, seen = position[id]
			if !seen {
				at, position[id] = len(regions), len(regions)
				regions = append(regions, Region{ID: id})
			}
		}
		regions[at].Segments = append(regions[at].Segments, seg)
	}
	for i := range regions {
		regions[i].measure(net, s, levels)
	}
	slices.SortFunc(regions, func(a, b Region) int { return cmp.Compare(a.ID, b.ID) })
	return regions
}

func (r *Region) measure(net *road.Network, s tracker.Settings, levels road.Levels) {
	var tally road.Tally
	var line orb.LineString
	for _, seg := range r.Segments {
		tally.Add(levels[seg])
		line = net.AppendLine(line[:0], seg)
		for _, p := range line {
			if r.Bound == nil {
				r.Bound = &orb.Bound{Min: p, Max: p}
			}
			*r.Bound = r.Bound.Extend(p)
		}
	}
	r.Level, r.Measured = tally.Mean(), int(tally.Known)
	r.Congested = s.Congested(r.Level)
}
