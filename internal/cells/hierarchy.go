// Package cells cuts a road network into cells: fixed, connected sets of nodes
// with few roads between them, on one or more nested levels. It does no I/O.
//
// Every method takes a Graph and returns a Hierarchy.
package cells

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/road"
)

// Hierarchy gives the cell of every node on each level, finest first. A cell lies
// within one cell of the next level. The cells of a level are numbered from 0 in
// the order of their first nodes.
type Hierarchy [][]int32

// NewHierarchy numbers, in place, levels whose cells have any labels from 0 to
// under the number of nodes.
func NewHierarchy(levels ...[]int32) Hierarchy {
	for _, level := range levels {
		numbers, count := make([]int32, len(level)), int32(0) // by label: its new number plus 1, or 0
		for v, label := range level {
			if numbers[label] == 0 {
				count++
				numbers[label] = count
			}
			level[v] = numbers[label] - 1
		}
	}
	return levels
}

// Cells returns the number of cells on a level, counted from 0.
func (h Hierarchy) Cells(level int) int {
	if len(h[level]) == 0 {
		return 0
	}
	return int(slices.Max(h[level])) + 1
}

// BorderLevels returns for each node the number of levels on which it has a
// neighbour in another cell.
func (h Hierarchy) BorderLevels(g *Graph) []int {
	borders := make([]int, g.Len())
	for v := range int32(g.Len()) {
		for _, u := range g.neighbors(v) {
			for borders[v] < len(h) && h[borders[v]][u] != h[borders[v]][v] {
				borders[v]++
			}
		}
	}
	return borders
}

// Renumber returns a new number for each node. The border nodes of the highest
// level come first, those of no border last, and within each rank the nodes of a
// cell stay together. A search over the upper levels then reads little memory.
func (h Hierarchy) Renumber(g *Graph) []road.Node {
	borders, order := h.BorderLevels(g), upTo(g.Len())
	slices.SortFunc(order, func(a, b int32) int {
		if borders[a] != borders[b] {
			return borders[b] - borders[a]
		}
		for _, level := range slices.Backward(h) {
			if level[a] != level[b] {
				return cmp.Compare(level[a], level[b])
			}
		}
		return cmp.Compare(a, b)
	})
	numbers := make([]road.Node, len(order))
	for number, v := range order {
		numbers[v] = road.Node(number)
	}
	return numbers
}

// upTo returns 0, 1, ... n-1.
func upTo(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}
