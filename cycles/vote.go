package cycles

import "github.com/tailback/tailback/road"

// Vote casts the votes of the bounded cycles through s, as in the paper's
// Equation 3, and returns how many such cycles there are.
//
// A cycle is bounded if no step along it, the closing one included, changes the
// level by more than bound; a step to or from an unknown level never does. Each
// bounded cycle has one vote, shared equally by its segments other than s. cast
// receives those shares, once for all the cycles that share a prefix. Summed by
// block, they are the paper's W(s, block).
func (x *Index) Vote(s road.Segment, levels road.Levels, bound road.Level, cast func(voter road.Segment, weight float64)) int {
	w := walk{levels: levels, bound: bound, root: s, cast: cast}
	w.branches(x.trie(s), s, 1)
	return w.cycles
}

type walk struct {
	levels road.Levels
	bound  road.Level
	root   road.Segment
	cast   func(road.Segment, float64)
	cycles int
}

// branches walks the subtrees that hang from parent, whose tops lie depth steps
// from the root, and returns the share that their cycles give to parent.
func (w *walk) branches(nodes []node, parent road.Segment, depth int) float64 {
	var total float64
	for len(nodes) > 0 {
		top, below := nodes[0], nodes[1:1+int(nodes[0].below)]
		nodes = nodes[1+len(below):]
		if !w.alike(parent, top.segment) {
			continue
		}
		weight := w.branches(below, top.segment, depth+1)
		if top.closes && w.alike(top.segment, w.root) {
			weight += 1 / float64(depth)
			w.cycles++
		}
		if weight > 0 {
			w.cast(top.segment, weight)
			total += weight
		}
	}
	return total
}

func (w *walk) alike(a, b road.Segment) bool {
	x, y := w.levels[a], w.levels[b]
	return !x.Known() || !y.Known() || max(x-y, y-x) <= w.bound
}
