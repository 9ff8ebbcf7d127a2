package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/route/macro"
	"github.com/tailback/tailback/road"
)

const (
	paperRuns = 10      // averaged in each entry of Table 1
	unit      = 100_000 // the cost that stands for a length of 1
)

// published is Table 1. A row's mesh has N = k⁴ nodes, and in column c the arcs
// between macronodes are r = kᶜ times as long as those within.
var published = []struct {
	k, runs int // runs are ours: more where they are cheap and vary most
	errors  [4]float64
}{
	{2, 1000, [4]float64{0.19, 0.09, 0.05, 0.02}},
	{3, 100, [4]float64{0.41, 0.18, 0.04, 0.01}},
	{4, 30, [4]float64{0.44, 0.20, 0.04, 0.01}},
	{5, 10, [4]float64{0.53, 0.21, 0.05, 0.01}},
}

func table1() error {
	fmt.Printf("Mean relative error on generated meshes. ± is the standard error of a mean of %d runs, as each published one is.\n\n", paperRuns)
	fmt.Println("| N | r | runs | published | rerun | ± | with crossings counted |")
	fmt.Println("|--:|---|--:|--:|--:|--:|--:|")
	for _, row := range published {
		plain, err := experiment(row.k, row.runs, true)
		if err != nil {
			return err
		}
		counted, err := experiment(row.k, row.runs, false)
		if err != nil {
			return err
		}
		for c, r := range []string{"1", "N^¼", "N^½", "N^¾"} {
			fmt.Printf("| %d | %s | %d | %.2f | %.3f | %.3f | %.3f |\n",
				row.k*row.k*row.k*row.k, r, row.runs, row.errors[c], plain[c].mean, plain[c].standardError, counted[c].mean)
		}
	}
	return nil
}

// entry is a mean error, and the standard error of a mean of paperRuns runs.
type entry struct{ mean, standardError float64 }

// experiment returns one row of Table 1. Each arc's length is uniform, from 0 to 1
// within a macronode and from 0 to r between two.
func experiment(k, runs int, plain bool) (errors [4]entry, err error) {
	net, cell, err := mesh(k)
	if err != nil {
		return errors, err
	}
	nodes := make([]road.Node, net.NumNodes())
	for v := range nodes {
		nodes[v] = road.Node(v)
	}
	index, exact := macro.Prepare(net, macro.Options{Cells: cells.Hierarchy{cell}, Plain: plain}), prepareExact(net)
	for c := range errors {
		rng, r := rand.New(rand.NewPCG(uint64(k), uint64(c))), math.Pow(float64(k), float64(c))
		var mean, meanSquare float64
		for range runs {
			costs := make([]uint32, net.NumSegments())
			for s := range costs {
				length := rng.Float64()
				if cell[net.From[s]] != cell[net.To[s]] {
					length *= r
				}
				costs[s] = uint32(length * unit)
			}
			least := exact.NewSearcher().Table(exact.Customize(costs), nodes, nodes)
			e := relativeError(index.With(costs).Table(nodes, nodes), least)
			mean, meanSquare = mean+e/float64(runs), meanSquare+e*e/float64(runs)
		}
		errors[c] = entry{mean, math.Sqrt((meanSquare - mean*mean) / paperRuns)}
	}
	return errors, nil
}

// mesh returns a Manhattan network of k by k macronodes, each of k by k nodes, and
// the macronode of each node.
func mesh(k int) (*road.Network, []int32, error) {
	b, side := road.NewBuilder(), k*k
	cell := make([]int32, side*side)
	for v := range cell {
		x, y := v%side, v/side
		b.Place(b.Node(strconv.Itoa(v)), orb.Point{float64(x), float64(y)})
		cell[v] = int32(y/k*k + x/k)
	}
	for i := range side {
		for j := range side - 1 {
			across, down := i*side+j, j*side+i
			for _, arc := range [][2]int{{across, across + 1}, {across + 1, across}, {down, down + side}, {down + side, down}} {
				if _, err := b.Add(road.Link{ID: fmt.Sprint(arc), From: road.Node(arc[0]), To: road.Node(arc[1])}); err != nil {
					return nil, nil, err
				}
			}
		}
	}
	return b.Build(road.Projected), cell, nil
}
