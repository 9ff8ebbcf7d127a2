package main

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/internal/input/network"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/internal/route/cch"
	"github.com/tailback/tailback/internal/route/search"
	"github.com/tailback/tailback/road"
)

//go:embed routingkit.py
var routingKitScript string

func besidePeers(path string) error {
	net, err := network.Read(path, network.Options{})
	if err != nil {
		return err
	}
	costs, pairs := route.Costs(net, route.Conditions{}), randomPairs(net, 500)
	topology := cch.Prepare(net, cells.Dissect(cells.NewGraph(net)))
	metric, searcher, g := topology.Customize(costs), topology.NewSearcher(), search.NewGraph(net)

	var want []uint32
	var wrong int
	perQuery := func(runs int, query func(from, to road.Node) (uint32, []road.Segment)) time.Duration {
		got := make([]uint32, len(pairs))
		took := meter.Least(runs, func() {
			for i, p := range pairs {
				got[i], _ = query(p[0], p[1])
			}
		})
		if want == nil {
			want = got
		} else if !slices.Equal(got, want) {
			wrong++
		}
		return took / time.Duration(len(pairs))
	}
	plain, landmarks := search.NewDijkstra(g), search.NewALT(g, costs, 32)
	dijkstra := perQuery(2, func(from, to road.Node) (uint32, []road.Segment) { return plain.Path(costs, from, to) })
	alt := perQuery(3, func(from, to road.Node) (uint32, []road.Segment) { return landmarks.Path(costs, from, to) })
	withPath := perQuery(30, func(from, to road.Node) (uint32, []road.Segment) { return searcher.Path(metric, from, to) })
	costOnly := perQuery(30, func(from, to road.Node) (uint32, []road.Segment) { return searcher.Cost(metric, from, to), nil })

	scattered, together := slowed(net, costs)
	full := meter.Least(30, func() { topology.Customize(costs) })
	afterScattered, afterTogether := meter.Least(30, func() { metric.Update(scattered) }), meter.Least(30, func() { metric.Update(together) })

	kit, err := routingKit(net, costs, pairs)
	if err != nil {
		return err
	}
	if wrong > 0 || !slices.Equal(kit.Costs, want) {
		return fmt.Errorf("the methods disagree on the costs of %d pairs", len(pairs))
	}
	fmt.Println("| exact | time | beside | time | exact ÷ that |\n|---|--:|---|--:|--:|")
	row := func(name string, took time.Duration, peer string, peerTook time.Duration) {
		fmt.Printf("| %s | %.1f µs | %s | %.1f µs | %.3f |\n", name, took.Seconds()*1e6, peer, peerTook.Seconds()*1e6, took.Seconds()/peerTook.Seconds())
	}
	row("query with its path", withPath, "Dijkstra", dijkstra)
	row("query with its path", withPath, "ALT, 32 landmarks", alt)
	row("query", costOnly, "RoutingKit", kit.Query)
	row("full update", full, "RoutingKit", kit.Update)
	row("update of 1%, scattered", afterScattered, "full update", full)
	row("update of 1%, in ten jams", afterTogether, "full update", full)
	return nil
}

// slowed returns the costs with 1% of the segments three times as slow: chosen at
// random, and chosen by spreading from ten random places.
func slowed(net *road.Network, costs []uint32) (scattered, together []uint32) {
	rng, g := rand.New(rand.NewPCG(3, 4)), road.NewGraph(net)
	scattered, together = slices.Clone(costs), slices.Clone(costs)
	chosen, jammed := rng.Perm(len(costs))[:len(costs)/100], make([]bool, len(costs))
	var queue []road.Segment
	for i, s := range chosen {
		scattered[s] *= 3
		if i < 10 {
			queue, jammed[s] = append(queue, road.Segment(s)), true
		}
	}
	for i := 0; i < min(len(queue), len(chosen)); i++ {
		together[queue[i]] *= 3
		for _, u := range g.Adjacent(queue[i]) {
			if !jammed[u] {
				queue, jammed[u] = append(queue, u), true
			}
		}
	}
	return scattered, together
}

// kitResult is what routingkit.py prints. Its times leave out the overhead of the
// Python binding.
type kitResult struct {
	Query, Update time.Duration
	Costs         []uint32
}

func routingKit(net *road.Network, costs []uint32, pairs [][2]road.Node) (result kitResult, err error) {
	problem, err := json.Marshal(map[string]any{"tail": net.From, "head": net.To, "points": net.Points, "costs": costs, "pairs": pairs})
	if err != nil {
		return result, err
	}
	python := exec.Command(cmp.Or(os.Getenv("PYTHON"), "python3"), "-c", routingKitScript)
	python.Stdin, python.Stderr = bytes.NewReader(problem), os.Stderr
	out, err := python.Output()
	if err != nil {
		return result, fmt.Errorf("running RoutingKit: %w", err)
	}
	return result, json.Unmarshal(out, &result)
}
