//go:build unix

package main

import (
	"fmt"
	"runtime"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/road"
)

var methods = []struct {
	name string
	cut  func(*road.Network) (cells.Hierarchy, error)
}{
	{"inertial", func(net *road.Network) (cells.Hierarchy, error) {
		return cells.Inertial(cells.NewGraph(net), []int{128, 4096})
	}},
	{"rp1", func(net *road.Network) (cells.Hierarchy, error) { return cells.RP1(net, 128, 0.1) }},
	{"rp2", func(net *road.Network) (cells.Hierarchy, error) { return cells.RP2(net, 128, 0.1) }},
	{"louvain", func(net *road.Network) (cells.Hierarchy, error) { return cells.Louvain(cells.NewGraph(net)), nil }},
}

// growth runs each method on cities of about 100,000 and 1,000,000 nodes. A
// method's cost includes making its graph, but not the network.
func growth() error {
	var nodes [2]int
	costs := make([][2]meter.Cost, len(methods))
	for i, segments := range []int{315_000, 3_150_000} {
		net := fixtures.NewCity(segments, 1).Network
		nodes[i] = net.NumNodes()
		for m, method := range methods {
			var err error
			if costs[m][i], err = meter.Measure(func() error { _, err := method.cut(net); return err }); err != nil {
				return fmt.Errorf("%s: %w", method.name, err)
			}
		}
		runtime.KeepAlive(net) // or freeing it would hide the last method's memory
	}
	fmt.Printf("| %d → %d nodes | CPU s | ratio | wall s | ratio | peak MB | ratio |\n", nodes[0], nodes[1])
	fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
	for m, method := range methods {
		a, b := costs[m][0], costs[m][1]
		fmt.Printf("| %s | %.2f → %.2f | %.1f | %.2f → %.2f | %.1f | %.0f → %.0f | %.1f |\n",
			method.name, a.CPU, b.CPU, b.CPU/a.CPU, a.Wall, b.Wall, b.Wall/a.Wall, a.Peak, b.Peak, b.Peak/a.Peak)
	}
	return nil
}
