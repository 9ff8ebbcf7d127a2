// Macro measures routing by macronodes, and prints Markdown tables: the paper's
// Table 1 beside a rerun of its experiment and, given a network, the error and
// time on that at free flow.
//
//	macro [NETWORK]
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/internal/route/macro"
	"github.com/tailback/tailback/road"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 2 {
		log.Fatal("usage: macro [NETWORK]")
	}
	if err := table1(); err != nil {
		log.Fatal(err)
	}
	if len(os.Args) == 2 {
		if err := onNetwork(os.Args[1]); err != nil {
			log.Fatal(err)
		}
	}
}

func prepareExact(net *road.Network) *cch.Topology {
	return cch.Prepare(net, cells.Dissect(cells.NewGraph(net)))
}

// relativeError is the paper's measure: the sum of all errors over the sum of all
// least costs. Pairs with no way are left out.
func relativeError(got, least [][]uint32) float64 {
	var excess, total float64
	for i, row := range least {
		for j, cost := range row {
			if cost != cch.Infinity {
				excess, total = excess+float64(got[i][j])-float64(cost), total+float64(cost)
			}
		}
	}
	return excess / total
}

// tableSide is the number of sources, and of targets.
const tableSide = 1000

// onNetwork answers one table between random nodes, exactly and by macronodes.
func onNetwork(path string) error {
	net, err := network.Read(path, network.Options{})
	if err != nil {
		return err
	}
	rng, ends := rand.New(rand.NewPCG(1, 1)), make([]road.Node, 2*tableSide)
	for i := range ends {
		ends[i] = road.Node(rng.IntN(net.NumNodes()))
	}
	sources, targets, costs := ends[:tableSide], ends[tableSide:], route.Costs(net, route.Conditions{})
	fmt.Printf("\n%d nodes, a table of %d by %[2]d, %d cores\n\n", net.NumNodes(), tableSide, runtime.GOMAXPROCS(0))
	fmt.Println("| method | macronodes | prepare ms | costs ms | table ms | kept MB | error | median | 95th percentile | bound |")
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")

	m := startLaps()
	topology := prepareExact(net)
	m.lap()
	metric := topology.Customize(costs)
	m.lap()
	least := topology.NewSearcher().Table(metric, sources, targets)
	fmt.Printf("| exact | | %s 0 | 0 | 0 | 0 |\n", m.stop())
	runtime.KeepAlive(metric)

	for _, o := range []macro.Options{{Levels: 2, Plain: true}, {Levels: 3, Plain: true}, {Levels: 2}, {Levels: 3}} {
		m := startLaps()
		index := macro.Prepare(net, o)
		m.lap()
		engine := index.With(costs)
		m.lap()
		got := engine.Table(sources, targets)
		measured := m.stop()
		errors, err := score(engine, sources, targets, got, least)
		if err != nil {
			return err
		}
		method := "crossings counted"
		if o.Plain {
			method = "as published"
		}
		fmt.Printf("| %d levels, %s | %d | %s %s\n", o.Levels, method, engine.Macronodes(), measured, errors)
	}
	return nil
}

// score returns the columns of errors. It checks every entry against the least
// cost, and the bound on the diagonal, where it is given as a share of that cost.
func score(e *macro.Engine, sources, targets []road.Node, got, least [][]uint32) (string, error) {
	var errors []float64
	var bounds, total float64
	for i, row := range least {
		bound := e.Bound(sources[i], targets[i])
		for j, cost := range row {
			if got[i][j] < cost || got[i][j] == cch.Infinity && cost != cch.Infinity || i == j && got[i][j]-cost > bound {
				return "", fmt.Errorf("node %d to %d: cost %d, but the least is %d", sources[i], targets[j], got[i][j], cost)
			}
			if cost > 0 && cost != cch.Infinity {
				errors = append(errors, float64(got[i][j]-cost)/float64(cost))
			}
		}
		if row[i] != cch.Infinity {
			bounds, total = bounds+float64(bound), total+float64(row[i])
		}
	}
	if len(errors) == 0 {
		return "", fmt.Errorf("none of the %d sources has a way to a target", len(sources))
	}
	slices.Sort(errors)
	return fmt.Sprintf("%.3f | %.3f | %.3f | %.2f |", relativeError(got, least), errors[len(errors)/2], errors[len(errors)*95/100], bounds/total), nil
}

// laps gathers the columns of times and memory.
type laps struct {
	heap    float64
	since   time.Time
	columns string
}

func startLaps() *laps { return &laps{heap: meter.LiveMB(), since: time.Now()} }

func (m *laps) lap() {
	m.columns += fmt.Sprintf("%d | ", time.Since(m.since).Milliseconds())
	m.since = time.Now()
}

// stop ends the last lap, and adds the memory still in use, the table's included.
func (m *laps) stop() string {
	m.lap()
	return fmt.Sprintf("%s%.0f |", m.columns, meter.LiveMB()-m.heap)
}
