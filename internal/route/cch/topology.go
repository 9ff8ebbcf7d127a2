// Package cch is a customizable contraction hierarchy (Dibbelt, Strasser and
// Wagner): exact shortest paths under costs that change.
//
// A Topology is prepared once, from the network and an order of its nodes. A
// Metric gives it costs. A Searcher answers queries on one Metric at a time.
package cch

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Topology holds the arcs that result from contracting the nodes in order: each
// joins a node to a later one, and stands for the best way between them through
// earlier nodes. Nodes are known by their rank in the order. It never changes.
type Topology struct {
	rank []int32 // by node

	// The arcs up from x are up[x] to up[x+1], in rising order of head. The first
	// leads to x's parent in the elimination tree, and all lead to ancestors.
	up   []int32
	head []int32

	// The arcs into x from below are listed at down[x] to down[x+1], by rising tail.
	down  []int32
	below []lowerArc

	// The segments whose earlier end is x are listed at own[x] to own[x+1].
	own      []int32
	segments []ownSegment
	lowerEnd []int32 // by segment; none for a loop
}

type lowerArc struct{ tail, arc int32 }

type ownSegment struct {
	segment road.Segment
	head    int32
	upward  bool
}

const none = -1

// Prepare contracts the nodes in an order that lists each once. Any order gives
// right answers; a nested dissection gives quick ones.
func Prepare(net *road.Network, order []road.Node) *Topology {
	t := &Topology{rank: make([]int32, len(order))}
	for x, node := range order {
		t.rank[node] = int32(x)
	}
	t.listSegments(net)
	t.contract()
	t.listLowerArcs()
	return t
}

func (t *Topology) listSegments(net *road.Network) {
	t.lowerEnd = make([]int32, net.NumSegments())
	for s := range t.lowerEnd {
		from, to := t.rank[net.From[s]], t.rank[net.To[s]]
		t.lowerEnd[s] = min(from, to)
		if from == to {
			t.lowerEnd[s] = none
		}
	}
	t.own = offsets(len(t.rank), t.lowerEnd)
	t.segments = make([]ownSegment, t.own[len(t.rank)])
	next := slices.Clone(t.own)
	for s, x := range t.lowerEnd {
		if from, to := t.rank[net.From[s]], t.rank[net.To[s]]; x != none {
			t.segments[next[x]] = ownSegment{road.Segment(s), max(from, to), from < to}
			next[x]++
		}
	}
}

// contract finds the arcs. Taking a node away joins all its later neighbours to
// each other; it is enough to hand them to the first of them, its parent.
func (t *Topology) contract() {
	rows := make([][]int32, len(t.rank))
	t.up = make([]int32, len(t.rank)+1)
	for x := range rows {
		row := rows[x]
		for _, s := range t.segments[t.own[x]:t.own[x+1]] {
			row = append(row, s.head)
		}
		slices.Sort(row)
		row = slices.Clone(slices.Compact(row))
		rows[x], t.up[x+1] = row, t.up[x]+int32(len(row))
		if len(row) > 0 {
			rows[row[0]] = append(rows[row[0]], row[1:]...)
		}
	}
	t.head = slices.Concat(rows...)
}

func (t *Topology) listLowerArcs() {
	t.down, t.below = offsets(len(t.rank), t.head), make([]lowerArc, len(t.head))
	next := slices.Clone(t.down)
	for x := range int32(len(t.rank)) {
		for arc := t.up[x]; arc < t.up[x+1]; arc++ {
			t.below[next[t.head[arc]]] = lowerArc{x, arc}
			next[t.head[arc]]++
		}
	}
}

// parent returns x's parent in the elimination tree, or none.
func (t *Topology) parent(x int32) int32 {
	if t.up[x] == t.up[x+1] {
		return none
	}
	return t.head[t.up[x]]
}

// offsets returns where each of n rows starts, given the row of every item or none.
func offsets(n int, rows []int32) []int32 {
	start := make([]int32, n+1)
	for _, row := range rows {
		if row != none {
			start[row+1]++
		}
	}
	for row := range n {
		start[row+1] += start[row]
	}
	return start
}
