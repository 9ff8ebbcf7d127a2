package macro

import (
	"iter"
	"sync"
	"sync/atomic"

	"github.com/tailback/tailback/internal/graph/parallel"
	"github.com/tailback/tailback/road"
)

// maxCachedEntries limits the memory of the top level's table, at 12 bytes an entry,
// to 24 MB. Without it the table could grow with the square of the nodes, because with
// enough closures every node is a macronode.
const maxCachedEntries = 1 << 21

// Engine answers queries under one set of costs. It is safe for concurrent use,
// and its answers depend neither on the number of cores nor on earlier queries.
type Engine struct {
	*Index
	costs  []uint32
	levels []level // the insides of the macronodes, finest first
	top    level   // the one network of the largest macronodes

	rows        []atomic.Pointer[[]tree] // by vertex of top, solved when first asked for
	entriesLeft atomic.Int64             // entries that rows may still take

	flat func() *level // the one network of all nodes
}

// With solves every macronode for a cost, up to cch.Infinity, on each segment.
// The Engine keeps the slice, which must not change afterwards.
func (x *Index) With(costs []uint32) *Engine {
	n := x.net.NumNodes()
	e := &Engine{Index: x, costs: costs, levels: make([]level, len(x.cells))}
	below := singletons(n)
	for i, cell := range x.cells {
		labels := x.macronodes(cell, costs)
		e.levels[i] = x.newLevel(labels, below, costs)
		e.solveLevel(&e.levels[i])
		below = labels
	}
	e.top = x.newLevel(make([]int32, n), below, costs)
	e.rows = make([]atomic.Pointer[[]tree], e.Macronodes())
	e.entriesLeft.Store(maxCachedEntries)
	e.flat = sync.OnceValue(func() *level {
		l := x.newLevel(e.top.network, singletons(n), costs)
		return &l
	})
	return e
}

// Macronodes returns the number of macronodes on the highest level.
func (e *Engine) Macronodes() int { return len(e.levels[len(e.levels)-1].networks) }

// solveLevel fills the table of each network of a level.
func (e *Engine) solveLevel(l *level) {
	members := make([][]road.Node, len(l.networks)) // by network and vertex: one of its nodes
	for v, n := range l.network {
		if int(l.vertex[v]) == len(members[n]) {
			members[n] = append(members[n], road.Node(v))
		}
	}
	parallel.Run(len(l.networks), func(networks iter.Seq[int]) {
		s := new(solver)
		for n := range networks {
			trees := make([]tree, len(members[n]))
			for i, v := range members[n] {
				trees[i] = e.solve(s, l, v, e.plain)
			}
			l.networks[n].trees = trees
		}
	})
}

// topRow returns the trees of a node's largest macronode. The first is the plain
// one, on which the error bound rests.
func (e *Engine) topRow(s *solver, from road.Node) []tree {
	cached := &e.rows[e.top.vertex[from]]
	if row := cached.Load(); row != nil {
		return *row
	}
	row := []tree{e.solve(s, &e.top, from, true)}
	if !e.plain {
		row = append(row, e.solve(s, &e.top, from, false))
	}
	if e.entriesLeft.Add(-int64(len(row)*len(e.rows))) >= 0 {
		cached.Store(&row)
	}
	return row
}
