// Package places describes partitions as an operator knows them: by name and outline, by the
// gates where traffic enters and leaves, and by their mean flow and density. It does no I/O.
package places

import (
	"sync"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/analysis/outline"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Place is one partition at one tick.
type Place struct {
	Name    string
	Gates   Gates
	Outline orb.MultiPolygon // nil unless it was asked for, and the partition has an area on the map
}

// Atlas keeps what is worked out once for a network, to describe the partitions of any tick.
// Each part is made when it is first needed. It is safe for concurrent use.
type Atlas struct {
	graph func() *road.Graph
	namer func() *namer
	grid  func() *outline.Grid
}

// NewAtlas returns the atlas of a network.
func NewAtlas(net func() *road.Network, graph func() *road.Graph) *Atlas {
	return &Atlas{
		graph: graph,
		namer: sync.OnceValue(func() *namer { return newNamer(net()) }),
		grid:  sync.OnceValue(func() *outline.Grid { return outline.NewGrid(net()) }),
	}
}

// Describe returns the place of each partition, given the partition of every segment.
func (a *Atlas) Describe(partitions []logical.Partition, withOutlines bool) map[logical.Partition]Place {
	var outlines map[uint32]orb.MultiPolygon
	if withOutlines {
		outlines = a.grid().Outlines(func(s road.Segment) uint32 { return uint32(partitions[s]) })
	}
	described, gates := map[logical.Partition]Place{}, findGates(a.graph(), partitions)
	for id, name := range a.namer().names(partitions) {
		described[id] = Place{name, gates[id], outlines[uint32(id)]}
	}
	return described
}
