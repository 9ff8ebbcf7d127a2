package query

import (
	"strconv"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Region is a partition, an island or a block at one tick.
type Region struct {
	ID        uint32      `json:"id"`
	Level     road.Level  `json:"level"` // null if no segment's level is known
	Congested bool        `json:"congested"`
	Size      int         `json:"size"`     // segments
	Measured  int         `json:"measured"` // those whose level is known
	BBox      *[4]float64 `json:"bbox"`     // west, south, east, north; null without coordinates
	Segments  []string    `json:"segments"`

	members []road.Segment
}

func newRegion(net *road.Network, from regions.Region) Region {
	r := Region{
		ID: from.ID, Level: from.Level, Congested: from.Congested, Size: len(from.Segments), Measured: from.Measured,
		Segments: segmentIDs(net, from.Segments), members: from.Segments,
	}
	if b := from.Bound; b != nil {
		r.BBox = &[4]float64{b.Min[0], b.Min[1], b.Max[0], b.Max[1]}
	}
	return r
}

func newRegions(net *road.Network, from []regions.Region) []Region {
	return mapSlice(from, func(r regions.Region) Region { return newRegion(net, r) })
}

func segmentIDs(net *road.Network, segments []road.Segment) []string {
	return mapSlice(segments, func(s road.Segment) string { return net.SegmentIDs[s] })
}

// mapSlice converts each item. The result is never nil, so JSON writes [] and not null.
func mapSlice[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Membership says where a block or a segment belongs: to a partition or to an island.
type Membership struct {
	Partition *logical.Partition `json:"partition"` // null on an island
	Island    uint32             `json:"island,omitempty"`
}

func membershipOf(g func() *road.Graph, s road.Segment, p logical.Partition) Membership {
	if p == logical.Island {
		return Membership{Island: regions.IslandID(g(), s)}
	}
	return Membership{Partition: &p}
}

// label writes the partition or the island as an export does.
func (m Membership) label() string {
	if m.Partition == nil {
		return islandLabel(m.Island)
	}
	return decimal(*m.Partition)
}

func islandLabel(id uint32) string { return "island-" + decimal(id) }

func decimal[T ~uint32](id T) string { return strconv.FormatUint(uint64(id), 10) }

// congestedCell returns the cell for the column congested. It is empty if the level is
// unknown or there is no threshold.
func (a About) congestedCell(level road.Level, congested bool) any {
	if !level.Known() || !a.Threshold.Known() {
		return nil
	}
	return congested
}
