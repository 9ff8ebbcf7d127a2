package logical

import (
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
	// This is slices.BinarySearch without its jumps, half of which would be mispredicted.
	at := 0
	for n := len(a.Blocks); n > 1; n -= n / 2 {
		at += n / 2 & int((int64(a.Blocks[at+n/2])-1-int64(b))>>63)
	}
	if at < len(a.Blocks) && a.Blocks[at] == b {
		return a.Partitions[at]
	}
	return Island
}

// Spread returns the partition of every segment, given the block of every
// segment.
func (a Assignment) Spread(blocks []road.Block) []Partition {
	partitions := make([]Partition, len(blocks))
	var known [1024]struct { // the last block that was looked up, by the low bits of its id
		block     road.Block
		partition Partition
	}
	for s, b := range blocks {
		k := &known[int(b)%len(known)]
		if k.block != b {
			k.block, k.partition = b, a.Of(b)
		}
		partitions[s] = k.partition
	}
	return partitions
}
