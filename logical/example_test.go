package logical_test

import (
	"fmt"
	"log"

	"github.com/tailback/tailback/fixtures"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

// The blocks of one tick can be joined into any number of partitions. This example
// makes the blocks of a single tick itself. To follow a network through time, take
// Levels and Blocks from a tracker.Tick instead: see package tracker.
func ExampleGraph_Partition() {
	roads := road.NewGraph(fixtures.NewCity(1000, 1).Network)
	levels := make(road.Levels, roads.Len())
	blocks := physical.New(roads, physical.Options{Blocks: 50}).Step(levels)

	assignment, err := logical.NewGraph(roads, levels, blocks).Partition(3)
	if err != nil {
		log.Fatal(err)
	}
	used := map[logical.Partition]bool{}
	for _, p := range assignment.Spread(blocks) {
		used[p] = true
	}
	fmt.Println(len(assignment.Blocks), "blocks in", used)
	// Output: 50 blocks in map[1:true 2:true 3:true]
}
