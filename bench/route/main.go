// Route measures exact routing, and prints a Markdown table.
//
//	route peers NETWORK   beside Dijkstra, ALT and RoutingKit; $PYTHON must have routingkit-cch
//	route city SEGMENTS   prepares a generated city and routes on it
package main

import (
	"errors"
	"log"
	"math/rand/v2"
	"os"
	"strconv"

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
