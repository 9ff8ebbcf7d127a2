// Route measures exact routing, and prints a Markdown table.
//
//	route peers NETWORK   beside Dijkstra, ALT and RoutingKit; $PYTHON must have routingkit-cch
//	route city SEGMENTS   prepares a generated city and routes on it
package main

import (
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	if len(args) == 2 && args[0] == "peers" {
		return besidePeers(args[1])
	}
	if len(args) == 2 && args[0] == "city" {
		segments, err := strconv.Atoi(args[1])
		if err != nil {
			return err
		}
		return onCity(segments)
	}
	return errors.New("usage: route peers NETWORK, or route city SEGMENTS")
}

func randomPairs(net *road.Network, count int) [][2]road.Node {
	rng, pairs := rand.New(rand.NewPCG(1, 2)), make([][2]road.Node, count)
	for i := range pairs {
		pairs[i] = [2]road.Node{road.Node(rng.IntN(net.NumNodes())), road.Node(rng.IntN(net.NumNodes()))}
	}
	return pairs
}

// onCity goes through the Router, as the commands do.
func onCity(segments int) error {
	net := fixtures.NewCity(segments, 1).Network
	start, router := time.Now(), route.New(net)
	view, err := router.At(route.Conditions{}, route.Exact)
	if err != nil {
		return err
	}
	prepared, pairs := time.Since(start), randomPairs(net, 200)
	start = time.Now()
	for _, p := range pairs {
		if _, err := view.Route(router.AtNode(p[0]), router.AtNode(p[1])); err != nil {
			return err
		}
	}
	each := time.Since(start) / time.Duration(len(pairs))
	peak, err := meter.PeakMB()
	if err != nil {
		return err
	}
	fmt.Println("| nodes | prepared in | a route | peak memory of the process |\n|--:|--:|--:|--:|")
	fmt.Printf("| %d | %.1f s | %.1f ms | %.0f MB |\n", net.NumNodes(), prepared.Seconds(), each.Seconds()*1e3, peak)
	return nil
}
