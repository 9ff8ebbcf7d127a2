package logical

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Partition is the lasting id of a partition. Ids start at 1 and are never used
// twice in one history.
type Partition uint32

// Island stands for no partition: the block lies in a component of the road
// graph that is too small to get one.
const Island Partition = 0

// Assignment says which partition each block of one tick belongs to.
type Assignment struct {
	Blocks     []road.Block // every block of the tick, in rising order
	Partitions []Partition  // one per block
}

// Of returns the partition of a block, or Island if it has none.
func (a Assignment) Of(b road.Block) Partition {
	if i, ok := slices.BinarySearch(a.Blocks, b); ok {
		return a.Partitions[i]
	}
	return Island
}

// Spread returns the partition of every segment, given the block of every
// segment.
func (a Assignment) Spread(blocks []road.Block) []Partition {
	partitions := make([]Partition, len(blocks))
	for s, b := range blocks {
		if s > 0 && b == blocks[s-1] {
			partitions[s] = partitions[s-1]
		} else {
			partitions[s] = a.Of(b)
		}
	}
	return partitions
}
