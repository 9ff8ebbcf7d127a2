// Package granular routes from coarse to fine over a hierarchy of communities,
// after He, Zhang, Zhou, Liu and Zhang, "Multi-granularity-based Routing Algorithm
// for Dynamic Networks".
//
// A query first finds a coarse way, which crosses each community far from its ends
// in one step. It then refines each step into the steps of the level below, down to
// segments: from a stored tree where the community still has its free-flow costs,
// and by a guided search where they have changed.
//
// Unlike the paper's, a coarse step runs between two border nodes and carries their
// true cost, and every estimate is a lower bound. So the ways found are shortest.
package granular

import (
	"slices"
	"sync"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/road"
)

// minLevelRatio is the least ratio of the numbers of communities on two levels in a
// row. Louvain's levels lie closer than that, and each costs memory and time. No
// benchmark compares other values.
const minLevelRatio = 6

// Index is a network's communities and the free-flow ways across them. It never
// changes, so it is safe to share.
type Index struct {
	net       *road.Network
	graph     *search.Graph
	levels    []level     // finest first
	rank      []uint8     // for each segment, the number of levels on which it leaves a community
	gates     []road.Node // the border nodes of the top level
	gate      []int32     // each node's place in gates, or -1
	free      *Engine
	searchers sync.Pool
}

type level struct {
	of          []int32 // each node's community
	slot        []int32 // each member's place in its community
	communities []community
}

// community is a small graph. On the finest level its members are nodes; above
// that, the border nodes of the communities within it.
type community struct {
	members []road.Node // its own border nodes first
	borders int
	trees   []treeEntry // for each border node, every member's free-flow way to it
}

type treeEntry struct {
	cost uint32
	next step
}

func (c *community) tree(border int32) []treeEntry {
	return c.trees[int(border)*len(c.members):][:len(c.members)]
}

// Prepare finds the communities of a network, and the ways across them at the
// free-flow cost of each segment.
func Prepare(net *road.Network, free []uint32) *Index {
	return prepare(net, free, thinLevels(cells.Louvain(cells.NewGraph(net))))
}

// thinLevels keeps the top level, and below it those that have at least minLevelRatio
// times the communities of the last level kept.
func thinLevels(h cells.Hierarchy) cells.Hierarchy {
	last := len(h) - 1
	kept := cells.Hierarchy{h[last]}
	for l := last - 1; l >= 0; l-- {
		if count := h.Cells(l); count >= minLevelRatio*h.Cells(last) && minLevelRatio*count <= len(h[l]) {
			kept, last = append(kept, h[l]), l
		}
	}
	slices.Reverse(kept)
	return kept
}

func prepare(net *road.Network, free []uint32, h cells.Hierarchy) *Index {
	x := &Index{net: net, graph: search.NewGraph(net), rank: make([]uint8, net.NumSegments())}
	x.searchers.New = func() any { return newSearcher(net.NumNodes()) }
	height := make([]uint8, net.NumNodes()) // the number of levels on which a node is on a border
	for s, from := range net.From {
		to := net.To[s]
		for _, of := range h {
			if of[from] != of[to] {
				x.rank[s]++
			}
		}
		height[from], height[to] = max(height[from], x.rank[s]), max(height[to], x.rank[s])
	}
	for l, of := range h {
		x.levels = append(x.levels, newLevel(of, h.Cells(l), height, uint8(l)))
	}
	x.gate = slices.Repeat([]int32{-1}, len(height))
	for _, c := range x.top().communities {
		for _, v := range c.members[:c.borders] {
			x.gate[v], x.gates = int32(len(x.gates)), append(x.gates, v)
		}
	}
	x.free = x.freeFlow(free)
	return x
}

func (x *Index) top() *level { return &x.levels[len(x.levels)-1] }

func newLevel(of []int32, count int, height []uint8, l uint8) level {
	slot, communities := make([]int32, len(of)), make([]community, count)
	join := func(v int) {
		c := &communities[of[v]]
		slot[v], c.members = int32(len(c.members)), append(c.members, road.Node(v))
	}
	for v, h := range height {
		if h > l {
			join(v)
			communities[of[v]].borders++
		}
	}
	for v, h := range height {
		if h == l {
			join(v)
		}
	}
	return level{of, slot, communities}
}
