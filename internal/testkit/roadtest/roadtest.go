// Package roadtest makes awkward little networks for property tests, and checks
// what must hold of any division of one.
package roadtest

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/tailback/tailback/road"
)

// Seeds yields count seeds, each with its random source.
func Seeds(count int) iter.Seq2[int, *rand.Rand] {
	return func(yield func(int, *rand.Rand) bool) {
		for seed := range count {
			if !yield(seed, rand.New(rand.NewPCG(uint64(seed), 0))) {
				return
			}
		}
	}
}

// Parse builds a network from roads such as "a>b b=c", where > is one way and =
// is both ways. Segments are numbered in that order, and named by their numbers.
func Parse(roads string) *road.Network {
	b, count := road.NewBuilder(), 0
	add := func(from, to string) {
		if _, err := b.Add(road.Link{ID: strconv.Itoa(count), From: b.Node(from), To: b.Node(to)}); err != nil {
			panic(err)
		}
		count++
	}
	for _, r := range strings.Fields(roads) {
		at := strings.IndexAny(r, ">=")
		add(r[:at], r[at+1:])
		if r[at] == '=' {
			add(r[at+1:], r[:at])
		}
	}
	return b.Build(road.Unplaced)
}

// Network returns a random network with one-way streets, loops, parallel
// segments and, often, islands.
func Network(rng *rand.Rand, nodes int) *road.Network {
	var roads strings.Builder
	for range 1 + nodes*(6+rng.IntN(10))/10 {
		from := rng.IntN(nodes)
		to := (from + []int{0, 1, 1, 1, 2, 2, 7, 7}[rng.IntN(8)]) % nodes
		fmt.Fprintf(&roads, "%d%c%d ", from, ">=="[rng.IntN(3)], to)
	}
	return Parse(roads.String())
}

// Grid returns a square grid of two-way streets with this many nodes a side.
// Node x,y is named "x,y".
func Grid(side int) *road.Network {
	var roads strings.Builder
	for y := range side {
		for x := range side - 1 {
			fmt.Fprintf(&roads, "%d,%d=%d,%[2]d %[2]d,%[1]d=%[2]d,%[3]d ", x, y, x+1)
		}
	}
	return Parse(roads.String())
}

// Levels returns a copy of levels with about this share of them drawn anew: free,
// jammed or unknown.
func Levels(rng *rand.Rand, levels road.Levels, share float64) road.Levels {
	next := append(road.Levels{}, levels...)
	for s := range next {
		if rng.Float64() < share {
			next[s] = []road.Level{road.Unknown, 0, road.Level(rng.IntN(1000)), road.Level(8000 + rng.IntN(2000))}[rng.IntN(4)]
		}
	}
	return next
}

// Pieces returns, for each label, the number of connected pieces that its
// segments form.
func Pieces[L comparable](g *road.Graph, labels []L) map[L]int {
	pieces, seen := map[L]int{}, make([]bool, len(labels))
	var visit func(s road.Segment)
	visit = func(s road.Segment) {
		seen[s] = true
		for _, u := range g.Adjacent(s) {
			if !seen[u] && labels[u] == labels[s] {
				visit(u)
			}
		}
	}
	for s, label := range labels {
		if !seen[s] {
			pieces[label]++
			visit(road.Segment(s))
		}
	}
	return pieces
}

// CheckDivision returns an error unless every block is connected, and there are k
// connected partitions, or one for each segment if there are fewer. Partition 0 stands
// for an island.
func CheckDivision[P ~uint32](g *road.Graph, blocks []road.Block, partitions []P, k int) error {
	for block, pieces := range Pieces(g, blocks) {
		if block == 0 || pieces != 1 {
			return fmt.Errorf("block %d is in %d pieces", block, pieces)
		}
	}
	byPartition := Pieces(g, partitions)
	delete(byPartition, 0)
	for partition, pieces := range byPartition {
		if pieces != 1 {
			return fmt.Errorf("partition %d is in %d pieces", partition, pieces)
		}
	}
	if want := min(k, g.Len()); len(byPartition) != want {
		return fmt.Errorf("there are %d partitions, want %d", len(byPartition), want)
	}
	return nil
}
