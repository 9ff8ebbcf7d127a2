// Package regions describes the blocks, partitions and islands of one tick: their
// segments, mean level and extent.
package regions

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/idtable"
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
	if !slices.Contains(partitions, logical.Island) {
		return parts, nil
	}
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
	var sizes []int
	positions := idtable.New(len(levels) / 64) // in regions, from 1
	regionOf, grouped := make([]uint32, len(levels)), 0
	for seg := range road.Segment(len(levels)) {
		id := idOf(seg)
		if id == 0 {
			continue
		}
		at := positions.Get(id)
		if at == 0 {
			regions, sizes = append(regions, Region{ID: id}), append(sizes, 0)
			at = uint32(len(regions))
			positions.Swap(id, at)
		}
		regionOf[seg] = at
		sizes[at-1]++
		grouped++
	}
	room := make([]road.Segment, grouped)
	for i, size := range sizes {
		regions[i].Segments, room = room[:0:size], room[size:]
	}
	for seg, at := range regionOf {
		if at != 0 {
			regions[at-1].Segments = append(regions[at-1].Segments, road.Segment(seg))
		}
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
			if b := r.Bound; p[0] < b.Min[0] || p[0] > b.Max[0] || p[1] < b.Min[1] || p[1] > b.Max[1] {
				*b = b.Extend(p)
			}
		}
	}
	r.Level, r.Measured = tally.Mean(), int(tally.Known)
	r.Congested = s.Congested(r.Level)
}
