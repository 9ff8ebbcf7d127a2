package macro

import (
	"iter"
	"slices"

	"github.com/tailback/tailback/internal/graph/parallel"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/road"
)

// Path returns a way from one node to another and its true cost, or cch.Infinity
// and none if there is no way at all.
func (e *Engine) Path(from, to road.Node) (uint32, []road.Segment) {
	cost, l, t := e.origin(new(solver), from).best(to)
	if cost == cch.Infinity {
		return cost, nil
	}
	path := e.appendReversed(nil, l, t, from, to)
	slices.Reverse(path)
	return cost, path
}

// Table returns the cost that Path would from each source to each target, row by
// row. It uses every core.
func (e *Engine) Table(sources, targets []road.Node) [][]uint32 {
	byMacronode := make([][]int, e.Macronodes()) // sources that share their trees
	for i, from := range sources {
		byMacronode[e.top.vertex[from]] = append(byMacronode[e.top.vertex[from]], i)
	}
	byMacronode = slices.DeleteFunc(byMacronode, func(rows []int) bool { return rows == nil })
	table := make([][]uint32, len(sources))
	parallel.Run(len(byMacronode), func(jobs iter.Seq[int]) {
		s := new(solver)
		for job := range jobs {
			trees := e.topRow(s, sources[byMacronode[job][0]])
			for _, i := range byMacronode[job] {
				o := origin{Engine: e, from: sources[i], trees: trees}
				table[i] = make([]uint32, len(targets))
				for j, to := range targets {
					table[i][j], _, _ = o.best(to)
				}
			}
		}
	})
	return table
}

// Bound returns the most by which the cost of Path can exceed the least cost, and
// 0 if there is no way.
//
// No path spends less between the largest macronodes than the plain tree does, so
// only the rest of the cost can be error. With Options.Plain that rest is what the
// path spends within them, the published bound. Without, it is the same or less
// on two levels.
func (e *Engine) Bound(from, to road.Node) uint32 {
	o := e.origin(new(solver), from)
	cost, l, _ := o.best(to)
	if l != &e.top {
		return 0
	}
	for e.top.vertex[to] != e.top.vertex[from] {
		s := o.trees[0].last[e.top.vertex[to]]
		cost, to = cost-e.costs[s], e.net.From[s]
	}
	return cost
}

// origin holds the trees that lead from one node.
type origin struct {
	*Engine
	from  road.Node
	trees []tree // on the top level
	exact *tree  // on the flat level, once needed
}

func (e *Engine) origin(s *solver, from road.Node) *origin {
	return &origin{Engine: e, from: from, trees: e.topRow(s, from)}
}

// best returns the cost of the cheapest way that a tree has to a node, and that
// tree with its level.
func (o *origin) best(to road.Node) (cost uint32, l *level, t *tree) {
	if v := o.top.vertex[to]; v != o.top.vertex[o.from] && o.trees[0].last[v] == noSegment {
		return cch.Infinity, nil, nil
	}
	cost = cch.Infinity
	for i := range o.trees {
		if c := o.along(&o.top, &o.trees[i], o.from, to); c < cost {
			cost, t = c, &o.trees[i]
		}
	}
	if t != nil {
		return cost, &o.top, t
	}
	// The approximate route's cost overflows, but that of the shortest may not.
	if o.exact == nil {
		exact := o.solve(new(solver), o.flat(), o.from, true)
		o.exact = &exact
	}
	return o.exact.through[o.flat().vertex[to]], o.flat(), o.exact
}
