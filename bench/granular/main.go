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
	"os"
	"strconv"
	"strings"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/internal/input/network"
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
