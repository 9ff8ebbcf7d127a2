package cycles_test

import (
	"fmt"
	"log"

	"github.com/tailback/tailback/cycles"
	"github.com/tailback/tailback/road"
)

// The example of the paper's section 4.3: one cycle of four segments, of which
// the second lies in another block.
func ExampleIndex_Vote() {
	b := road.NewBuilder()
	for i, ends := range []string{"ab", "bc", "cd", "da"} {
		if _, err := b.Add(road.Link{ID: fmt.Sprint("v", i+1), From: b.Node(ends[:1]), To: b.Node(ends[1:])}); err != nil {
			log.Fatal(err)
		}
	}
	index := cycles.New(road.NewGraph(b.Build(road.Unplaced)), 4)

	levels, blocks := road.Levels{700, 600, 600, 700}, []road.Block{1, 2, 1, 1}
	weights := map[road.Block]float64{}
	index.Vote(0, levels, 200, func(voter road.Segment, weight float64) { weights[blocks[voter]] += weight })
	fmt.Printf("W(v1, B1) = %.3f, W(v1, B2) = %.3f\n", weights[1], weights[2])
	// Output: W(v1, B1) = 0.667, W(v1, B2) = 0.333
}
