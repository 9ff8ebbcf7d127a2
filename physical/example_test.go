package physical_test

import (
	"fmt"
	"log"

	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

// This shows blocks alone. For partitions too, use package tracker, which also sets
// Options.Region to keep them steady.
func ExampleLayer() {
	b := road.NewBuilder()
	for i := range 5 { // a one-way street
		from, to := b.Node(fmt.Sprint(i)), b.Node(fmt.Sprint(i+1))
		if _, err := b.Add(road.Link{ID: fmt.Sprint("s", i), From: from, To: to}); err != nil {
			log.Fatal(err)
		}
	}
	layer := physical.New(road.NewGraph(b.Build(road.Unplaced)), physical.Options{Blocks: 2, CycleLength: 4, Stability: 0.8})
	fmt.Println(layer.Step(road.Levels{500, 500, 500, 8000, 8000}))
	fmt.Println(layer.Step(road.Levels{500, 500, 8000, 8000, 8000})) // the queue grows
	// Output:
	// [1 1 1 2 2]
	// [1 1 2 2 2]
}
