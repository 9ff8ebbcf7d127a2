// Granular reruns the experiment of the multi-granular routing paper, and prints a
// Markdown table for each network: random pairs of nodes, with 0 to 30% of the
// segments congested, routed by A*, by ALT and from coarse to fine.
//
//	granular NETWORK...   each a path, or city:N for a generated city of N segments
package main

import (
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/granular"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/road"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(names []string) error {
	if len(names) == 0 {
		return errors.New("usage: granular NETWORK..., each a path or city:SEGMENTS")
	}
	for _, name := range names {
		net, err := load(name)
		if err != nil {
			return err
		}
		if err := experiment(name, net); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func load(name string) (*road.Network, error) {
	size, generated := strings.CutPrefix(name, "city:")
	if !generated {
		return network.Read(name, network.Options{})
	}
	segments, err := strconv.Atoi(size)
	if err != nil || segments < 1 {
		return nil, fmt.Errorf("%s: the number of segments must be a positive whole number", name)
	}
	return fixtures.NewCity(segments, 1).Network, nil
}

const (
	pairCount = 100 // as in the paper
	landmarks = 32  // likewise
	rounds    = 2   // of which the faster counts
)

type pair struct{ from, to road.Node }

// method answers one query.
type method func(costs []uint32, from, to road.Node) (uint32, []road.Segment)

func experiment(name string, net *road.Network) error {
	rng := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // The experiment must be repeatable.
	g, free := search.NewGraph(net), route.Costs(net, route.Conditions{})
	dijkstra, star := search.NewDijkstra(g), search.NewAStar(g, free)
	pairs := connectedPairs(rng, net, dijkstra, free)
	if len(pairs) < pairCount {
		return errors.New("too few pairs of nodes have a way between them")
	}
	var alt *search.ALT
	var index *granular.Index
	altMs := timed(func() { alt = search.NewALT(g, free, landmarks) })
	indexMs := timed(func() { index = granular.Prepare(net, free) })
	fmt.Printf("%s: %d nodes, %d segments, %d pairs. ALT is prepared in %.0f ms and granular in %.0f ms.\n\n",
		filepath.Base(name), net.NumNodes(), net.NumSegments(), len(pairs), altMs, indexMs)
	fmt.Println("| congested | Dijkstra ms | A* ms | ALT ms | granular ms | ALT / granular | granular update ms | worst error: A* | ALT | granular |")
	fmt.Println("|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	for percent := 0; percent <= 30; percent += 5 {
		costs := congested(rng, free, percent)
		var engine *granular.Engine
		update := timed(func() { engine = index.With(costs) })
		coarseToFine := func(_ []uint32, from, to road.Node) (uint32, []road.Segment) { return engine.Path(from, to) }
		ms, pathCosts := timeMethods([]method{dijkstra.Path, star.Path, alt.Path, coarseToFine}, costs, pairs)
		fmt.Printf("| %d%% | %.3f | %.3f | %.3f | %.3f | %.1f | %.0f |", percent, ms[0], ms[1], ms[2], ms[3], ms[2]/ms[3], update)
		for _, got := range pathCosts[1:] {
			fmt.Printf(" %.2f%% |", 100*worstError(got, pathCosts[0]))
		}
		fmt.Println()
	}
	fmt.Println()
	return nil
}

// connectedPairs draws pairs of nodes with a way of some cost from the first to the second.
func connectedPairs(rng *rand.Rand, net *road.Network, d *search.Dijkstra, free []uint32) (pairs []pair) {
	for try := 0; try < 100*pairCount && len(pairs) < pairCount && net.NumNodes() > 0; try++ {
		p := pair{road.Node(rng.IntN(net.NumNodes())), road.Node(rng.IntN(net.NumNodes()))}
		if cost, _ := d.Path(free, p.from, p.to); 0 < cost && cost < search.Infinity {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

// congested makes a random share of the segments 2 to 5 times slower.
func congested(rng *rand.Rand, free []uint32, percent int) []uint32 {
	costs := slices.Clone(free)
	for _, s := range rng.Perm(len(costs))[:len(costs)*percent/100] {
		costs[s] = uint32(min(float64(costs[s])*(2+3*rng.Float64()), search.Infinity))
	}
	return costs
}

// timeMethods has the methods take turns at all the pairs. It returns each one's
// milliseconds a query, and what the segments of each of its paths add up to.
func timeMethods(methods []method, costs []uint32, pairs []pair) (ms []float64, pathCosts [][]float64) {
	ms, pathCosts = make([]float64, len(methods)), make([][]float64, len(methods))
	paths := make([][]road.Segment, len(pairs))
	for round := range rounds {
		for m, path := range methods {
			took := timed(func() {
				for i, p := range pairs {
					_, paths[i] = path(costs, p.from, p.to)
				}
			}) / float64(len(pairs))
			if round == 0 || took < ms[m] {
				ms[m], pathCosts[m] = took, sums(costs, paths)
			}
		}
	}
	return ms, pathCosts
}

func sums(costs []uint32, paths [][]road.Segment) []float64 {
	totals := make([]float64, len(paths))
	for i, path := range paths {
		for _, s := range path {
			totals[i] += float64(costs[s])
		}
	}
	return totals
}

// worstError returns the largest share by which a cost differs from the least.
func worstError(got, least []float64) (worst float64) {
	for i, want := range least {
		worst = max(worst, got[i]/want-1, 1-got[i]/want)
	}
	return worst
}

// timed returns the milliseconds that work takes, after collecting others' garbage.
func timed(work func()) float64 {
	runtime.GC()
	return meter.Time(work).Seconds() * 1000
}
