package granular

import (
	"iter"
	"slices"

	"github.com/tailback/tailback/internal/graph/parallel"
)

// Engine routes on one set of costs. It never changes, so it is safe to share.
type Engine struct {
	index       *Index
	costs       []uint32
	states      [][]state  // for each level, for each community
	toCommunity [][]uint32 // for each top community, the cost to it from each gate; nil if it has no border
}

// state is the part of a community that depends on the costs.
type state struct {
	across   []uint32 // from each border node to each, without leaving the community
	changed  bool     // some segment within does not have its free-flow cost
	minShare float32  // if changed, no segment within costs less than this share of its free-flow cost
}

// freeFlow makes the engine that all others start from, and the communities' trees.
func (x *Index) freeFlow(free []uint32) *Engine {
	e := &Engine{index: x, costs: slices.Clone(free)}
	for l, level := range x.levels {
		e.states = append(e.states, make([]state, len(level.communities)))
		x.each(len(level.communities), func(s *searcher, i int) {
			c := &level.communities[i]
			c.trees = make([]treeEntry, c.borders*len(c.members))
			e.states[l][i].across = e.measure(s, l, c, true)
		})
	}
	e.measureGates()
	return e
}

// With returns an engine for these costs, one for each segment, which may lie above
// or below the free-flow ones. It measures again only the communities in which some
// differ. The caller must not write to costs afterwards.
func (x *Index) With(costs []uint32) *Engine {
	if slices.Equal(costs, x.free.costs) {
		return x.free
	}
	e := &Engine{index: x, costs: costs}
	for _, states := range x.free.states {
		e.states = append(e.states, slices.Clone(states))
	}
	e.markChanged()
	for l, level := range x.levels {
		x.each(len(level.communities), func(s *searcher, i int) {
			if state := &e.states[l][i]; state.changed {
				state.across = e.measure(s, l, &level.communities[i], false)
			}
		})
	}
	e.measureGates()
	return e
}

func (e *Engine) markChanged() {
	const roundDown = 1 - 1e-6 // more than a float32 can gain by rounding
	x := e.index
	for s, free := range x.free.costs {
		if e.costs[s] == free {
			continue
		}
		share := float32(1)
		if e.costs[s] < free {
			share = float32(roundDown * float64(e.costs[s]) / float64(free))
		}
		for l := int(x.rank[s]); l < len(x.levels); l++ {
			state := &e.states[l][x.levels[l].of[x.net.From[s]]]
			if !state.changed || share < state.minShare {
				state.changed, state.minShare = true, share
			}
		}
	}
}

// measure returns the costs between the border nodes of a community on level l, by
// one search back from each, and keeps the searches as its trees if asked to. The
// level below must have been measured.
func (e *Engine) measure(s *searcher, l int, c *community, keep bool) []uint32 {
	borders := c.members[:c.borders]
	across := make([]uint32, c.borders*c.borders)
	for j := range borders {
		e.searchBack(s, l, borders[j:j+1])
		for i, v := range borders {
			across[i*c.borders+j] = s.labels[v].cost
		}
		if keep {
			tree := c.tree(int32(j))
			for i, v := range c.members {
				tree[i] = treeEntry{s.labels[v].cost, s.labels[v].via}
			}
		}
	}
	return across
}

// measureGates finds the cost from every gate to every top community, which guides the
// coarse search.
func (e *Engine) measureGates() {
	x := e.index
	top := x.top().communities
	e.toCommunity = make([][]uint32, len(top))
	x.each(len(top), func(s *searcher, i int) {
		if top[i].borders == 0 {
			return
		}
		e.searchBack(s, len(x.levels), top[i].members[:top[i].borders])
		e.toCommunity[i] = make([]uint32, len(x.gates))
		for j, v := range x.gates {
			e.toCommunity[i][j] = s.labels[v].cost
		}
	})
}

// each calls do for 0 to n-1, on every core.
func (x *Index) each(n int, do func(s *searcher, i int)) {
	parallel.Run(n, func(jobs iter.Seq[int]) {
		s := x.searchers.Get().(*searcher)
		defer x.searchers.Put(s)
		for i := range jobs {
			do(s, i)
		}
	})
}
