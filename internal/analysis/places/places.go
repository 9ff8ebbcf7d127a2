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

	mu      sync.Mutex
	surveys map[any]Survey // by a tick's Unix milliseconds, or by the partition whose first tick it is
}

// NewAtlas returns the atlas of a network.
func NewAtlas(net func() *road.Network, graph func() *road.Graph) *Atlas {
	return &Atlas{
		graph:   graph,
		surveys: map[any]Survey{},
		namer:   sync.OnceValue(func() *namer { return newNamer(net()) }),
		grid:    sync.OnceValue(func() *outline.Grid { return outline.NewGrid(net()) }),
	}
}

// Survey sums up the partitions of one tick, given the partition of every segment.
func (a *Atlas) Survey(partitions []logical.Partition) Survey { return a.namer().survey(partitions) }

// Describe returns the place of each partition, given the partition of every segment, and
// a survey of those partitions to name them by.
func (a *Atlas) Describe(partitions []logical.Partition, survey Survey, withOutlines bool) map[logical.Partition]Place {
	var outlines map[uint32]orb.MultiPolygon
	if withOutlines {
		outlines = a.grid().Outlines(func(s road.Segment) uint32 { return uint32(partitions[s]) })
	}
	described, gates := map[logical.Partition]Place{}, findGates(a.graph(), partitions)
	for id, name := range a.namer().names(survey) {
		described[id] = Place{name, gates[id], outlines[uint32(id)]}
	}
	return described
}
