package logical

import (
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// Searches are rare while the levels change little. Borders must not wait for the next.
func TestBordersFollowTheLevelsBetweenSearches(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h h>i i>j"))
	l, levels := New(g, 2), road.Levels{0, 0, 0, 0, 490, 1000, 1000, 1000, 1000}
	l.Step(levels, ownBlocks(g))
	before := l.Step(levels, ownBlocks(g)).Partitions // its search finds nothing, so the next is put off
	driftBefore := l.driftSinceSearch

	levels[4] = 550
	after := l.Step(levels, ownBlocks(g)).Partitions
	if l.driftSinceSearch <= driftBefore || l.driftSinceSearch >= searchDrift {
		t.Fatal("the last tick searched, so it shows nothing")
	}
	if before[4] != before[0] || after[4] != after[8] {
		t.Errorf("partitions went from %v to %v; the middle segment should change sides", before, after)
	}
}

// No single move joins the two: each free street between them fits the jam badly.
func TestAJamsPartitionReachesAQueueThatItDoesNotTouch(t *testing.T) {
	net := roadtest.Grid(8)
	g := road.NewGraph(net)
	l, levels := New(g, 2), make(road.Levels, g.Len())
	blocks := ownBlocks(g)
	// congest makes one block of the streets among some nodes, and returns one of them.
	congest := func(block road.Block, nodes ...string) (last int) {
		for s := range levels {
			if slices.Contains(nodes, net.NodeIDs[net.From[s]]) && slices.Contains(nodes, net.NodeIDs[net.To[s]]) {
				levels[s], blocks[s], last = 9000, block, s
			}
		}
		return last
	}
	jam := congest(1001, "0,0", "1,0", "2,0", "0,1", "1,1", "2,1", "0,2", "1,2", "2,2")
	l.Step(levels, blocks)

	queue := congest(1002, "4,1", "5,1", "6,1", "7,1")
	a := l.Step(levels, blocks)
	checkPartitions(t, g, blocks, a, 2)
	of := a.Spread(blocks)
	if free := len(levels) - 1; of[queue] != of[jam] || of[free] == of[jam] {
		t.Errorf("the jam is in partition %d, the queue in %d and the far corner in %d", of[jam], of[queue], of[free])
	}
}
