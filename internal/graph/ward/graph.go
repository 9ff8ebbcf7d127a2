// Package ward keeps a graph of groups of segments and merges the neighbours
// that are most alike, as in Ward's clustering. Blocks are made from segments
// this way, and partitions from blocks.
package ward

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Border joins a group to a neighbour.
type Border struct {
	To    int32
	Pairs int32 // adjacent pairs of segments that lie across it
}

// Graph is a graph of groups, which are numbered densely. A group of size 0 is
// vacant and has no borders.
type Graph struct {
	Tallies []road.Tally
	Borders [][]Border // of each group, in rising order of To
}

// Reset makes g a graph of n vacant groups, keeping its memory.
func (g *Graph) Reset(n int) {
	g.Tallies, g.Borders = g.Tallies[:0], g.Borders[:0]
	for range n {
		g.Add()
	}
}

// Add adds a vacant group.
func (g *Graph) Add() int32 {
	group := len(g.Tallies)
	g.Tallies = append(g.Tallies, road.Tally{})
	g.Borders = slices.Grow(g.Borders, 1)[:group+1]
	g.Borders[group] = g.Borders[group][:0]
	return int32(group)
}

// Singles returns the graph in which each segment is a group, with no tallies yet.
// It is what FindBorders would find, in one allocation.
func Singles(roads *road.Graph) Graph {
	g, pairs := Graph{make([]road.Tally, roads.Len()), make([][]Border, roads.Len())}, 0
	for s := range road.Segment(roads.Len()) {
		pairs += len(roads.Adjacent(s))
	}
	buffer := make([]Border, pairs)
	for s := range g.Borders {
		adjacent := roads.Adjacent(road.Segment(s))
		g.Borders[s], buffer = buffer[:len(adjacent):len(adjacent)], buffer[len(adjacent):]
		for i, u := range adjacent {
			g.Borders[s][i] = Border{int32(u), 1}
		}
	}
	return g
}

// FindBorders finds the borders of a graph that has none yet, given the group of
// every segment. A whole component may be left out, with negative groups.
func (g *Graph) FindBorders(roads *road.Graph, group []int32) {
	// The members of a group are chained: last[a], then earlier[that], and so on, each plus 1.
	last, earlier := make([]int32, len(g.Borders)), make([]int32, len(group))
	for s, a := range group {
		if a >= 0 {
			earlier[s], last[a] = last[a], int32(s)+1
		}
	}
	pairs := make([]int32, len(g.Borders))
	var neighbours []int32
	for a := range int32(len(g.Borders)) {
		for s := last[a]; s > 0; s = earlier[s-1] {
			for _, u := range roads.Adjacent(road.Segment(s - 1)) {
				pairs[group[u]]++
				if pairs[group[u]] == 1 {
					neighbours = append(neighbours, group[u])
				}
			}
		}
		for _, b := range neighbours { // a rises, so b's borders come out in order
			if b != a {
				g.Borders[b] = append(g.Borders[b], Border{a, pairs[b]})
			}
			pairs[b] = 0
		}
		neighbours = neighbours[:0]
	}
}

// Move puts a segment in another group, in group and in the borders. It leaves
// the tallies to the caller.
func (g *Graph) Move(roads *road.Graph, group []int32, s road.Segment, to int32) {
	from := group[s]
	group[s] = to
	var between int32 // the change in the border of from and to, which most neighbours are on
	for _, u := range roads.Adjacent(s) {
		switch other := group[u]; other {
		case from:
			between++
		case to:
			between--
		default:
			g.Connect(from, other, -1)
			g.Connect(to, other, 1)
		}
	}
	g.Connect(from, to, between)
}

// Connect adds pairs, which may be negative, to the border of two groups.
func (g *Graph) Connect(a, b, pairs int32) {
	if a != b && pairs != 0 {
		g.adjust(a, b, pairs)
		g.adjust(b, a, pairs)
	}
}

// Merge moves all of one group into another, and leaves it vacant.
func (g *Graph) Merge(into, from int32) {
	for _, border := range g.Borders[from] {
		g.adjust(border.To, from, -border.Pairs)
		g.Connect(into, border.To, border.Pairs)
	}
	g.Borders[from] = g.Borders[from][:0]
	g.Tallies[into], g.Tallies[from] = g.Tallies[into].Plus(g.Tallies[from]), road.Tally{}
}

// adjust changes one side of a border.
func (g *Graph) adjust(a, b, pairs int32) {
	borders := g.Borders[a]
	at, end := 0, len(borders)
	for at < end { // slices.BinarySearchFunc, without a call for each probe
		if middle := (at + end) >> 1; borders[middle].To < b {
			at = middle + 1
		} else {
			end = middle
		}
	}
	switch {
	case at == len(borders) || borders[at].To != b:
		borders = append(borders, Border{})
		copy(borders[at+1:], borders[at:])
		borders[at] = Border{b, pairs}
		g.Borders[a] = borders
	case borders[at].Pairs == -pairs:
		g.Borders[a] = append(borders[:at], borders[at+1:]...)
	default:
		borders[at].Pairs += pairs
	}
}
