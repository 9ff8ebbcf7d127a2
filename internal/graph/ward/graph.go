// Package ward keeps a graph of groups of segments and merges the neighbours
// that are most alike, as in Ward's clustering. Blocks are made from segments
// this way, and partitions from blocks.
package ward

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Border joins a group to a neighbour.
type Border = road.Border

// Graph is a graph of groups, which are numbered densely. A group of size 0 is
// vacant and has no borders.
type Graph struct {
	Tallies   []road.Tally
	Positions []road.Position // the sum over each group; all zero unless groups are kept compact
	Borders   [][]Border      // of each group, in rising order of To
}

// Reset makes g a graph of n vacant groups, keeping its memory.
func (g *Graph) Reset(n int) {
	g.Tallies, g.Positions, g.Borders = g.Tallies[:0], g.Positions[:0], g.Borders[:0]
	for range n {
		g.Add()
	}
}

// Add adds a vacant group.
func (g *Graph) Add() int32 {
	group := len(g.Tallies)
	g.Tallies, g.Positions = append(g.Tallies, road.Tally{}), append(g.Positions, road.Position{})
	g.Borders = slices.Grow(g.Borders, 1)[:group+1]
	g.Borders[group] = g.Borders[group][:0]
	return int32(group)
}

// Singles returns the graph in which each segment is a group, with no tallies yet.
// It is what FindBorders would find, in one allocation.
func Singles(roads *road.Graph) Graph {
	g, pairs := Graph{make([]road.Tally, roads.Len()), make([]road.Position, roads.Len()), make([][]Border, roads.Len())}, 0
	for s := range road.Segment(roads.Len()) {
		pairs += len(roads.Adjacent(s))
	}
	buffer := make([]Border, pairs)
	for s := range g.Borders {
		adjacent := roads.Adjacent(road.Segment(s))
		g.Borders[s], buffer = buffer[:len(adjacent):len(adjacent)], buffer[len(adjacent):]
		for i, u := range adjacent {
			g.Borders[s][i] = Border{To: int32(u), Pairs: 1}
		}
	}
	return g
}

// SumPositions sets those of the groups, given the position and the group of every segment.
func (g *Graph) SumPositions(positions []road.Position, group []int32) {
	clear(g.Positions)
	for s, p := range positions {
		g.Positions[group[s]] = g.Positions[group[s]].Plus(p)
	}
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
	g.Positions[into], g.Positions[from] = g.Positions[into].Plus(g.Positions[from]), road.Position{}
}

// shortList is how many borders are counted sooner than they are searched, as counting has no jumps to mispredict.
const shortList = 16

// adjust changes one side of a border.
func (g *Graph) adjust(a, b, pairs int32) {
	borders := g.Borders[a]
	at, end := 0, len(borders)
	for end-at > shortList { // slices.BinarySearchFunc, without a call for each probe
		if middle := (at + end) >> 1; borders[middle].To < b {
			at = middle + 1
		} else {
			end = middle
		}
	}
	for _, border := range borders[at:end] {
		at += int(uint32(border.To-b) >> 31) // by 1 if it comes before b
	}
	switch {
	case at == len(borders) || borders[at].To != b:
		borders = append(borders, Border{})
		copy(borders[at+1:], borders[at:])
		borders[at] = Border{To: b, Pairs: pairs}
		g.Borders[a] = borders
	case borders[at].Pairs == -pairs:
		g.Borders[a] = append(borders[:at], borders[at+1:]...)
	default:
		borders[at].Pairs += pairs
	}
}
