// Package cycles finds the short directed cycles of a road graph and lets them
// vote on where a segment belongs.
//
// Traffic that can circle a city block ties those segments together. Where
// their levels are also alike, they are good evidence of one building block
// (Anwar et al., "Capturing the Spatiotemporal Evolution in Road Traffic
// Networks", sections 3.5 and 4.3).
package cycles

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// The shortest cycle that counts. A road and its reverse say nothing about
// their surroundings.
const minLength = 3

// Index holds, for each segment, a trie of the cycles through it. Most segments
// are never asked about, so each trie is built when it is first needed. An Index
// is not safe for concurrent use.
type Index struct {
	graph  *road.Graph
	length int
	tries  [][]node // nil until built
	path   []road.Segment
	nodes  []node // of the trie being built
	steps  int    // left for its search
}

// node is a step along one or more cycles. A trie lists its nodes in preorder,
// without the root.
type node struct {
	segment road.Segment
	below   uint16 // how many nodes descend from it
	closes  bool   // a cycle ends here: traffic passes on to the root
}

// New indexes the cycles of 3 to length segments.
//
// A junction of very many roads has a number of cycles that grows with a power
// of their count. The search from one segment therefore stops after as many
// steps as it would take if ten roads met at every node (and at most 65,535),
// keeping the cycles found so far.
func New(g *road.Graph, length int) *Index {
	return &Index{graph: g, length: length, tries: make([][]node, g.Len())}
}

func (x *Index) trie(root road.Segment) []node {
	if x.tries[root] == nil {
		x.path, x.nodes, x.steps = append(x.path[:0], root), x.nodes[:0], stepLimit(x.length)
		x.extend()
		x.tries[root] = append([]node{}, x.nodes...)
	}
	return x.tries[root]
}

func stepLimit(length int) int {
	const roads, maxSteps = 10, 1<<16 - 1
	steps := 0
	for range length - 1 {
		steps = min((steps+1)*roads, maxSteps)
	}
	return steps
}

// extend appends the branches that lead on from the path and back to its root.
func (x *Index) extend() {
	if len(x.path) >= x.length {
		return
	}
	for _, s := range x.graph.Next(x.path[len(x.path)-1]) {
		if x.steps == 0 || slices.Contains(x.path, s) {
			continue
		}
		x.steps--
		at := len(x.nodes)
		x.path = append(x.path, s)
		closes := len(x.path) >= minLength && slices.Contains(x.graph.Next(s), x.path[0])
		x.nodes = append(x.nodes, node{segment: s, closes: closes})
		x.extend()
		x.path = x.path[:len(x.path)-1]
		x.nodes[at].below = uint16(len(x.nodes) - at - 1)
		if x.nodes[at].below == 0 && !closes {
			x.nodes = x.nodes[:at]
		}
	}
}
