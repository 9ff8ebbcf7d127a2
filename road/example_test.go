package road_test

import (
	"fmt"
	"log"

	"github.com/tailback/tailback/road"
)

// A two-way street from A to B, and a one-way street on to C.
func Example() {
	b := road.NewBuilder()
	for _, ends := range [][2]string{{"A", "B"}, {"B", "A"}, {"B", "C"}} {
		link := road.Link{ID: ends[0] + ends[1], From: b.Node(ends[0]), To: b.Node(ends[1])}
		if _, err := b.Add(link); err != nil {
			log.Fatal(err)
		}
	}
	network := b.Build(road.Unplaced)

	ab, _ := network.Segment("AB")
	for _, s := range road.NewGraph(network).Next(ab) {
		fmt.Println("AB leads to", network.SegmentIDs[s])
	}
	// Output:
	// AB leads to BA
	// AB leads to BC
}

func ExampleTally() {
	var t road.Tally
	t.Add(road.LevelOf(20))
	t.Add(road.LevelOf(45))
	t.Add(road.Unknown)
	fmt.Println(t.Known, "of", t.Size, "known, mean", t.Mean())
	// Output: 2 of 3 known, mean 32.5
}
