package physical

import (
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

// A segment halfway between two blocks must not change sides with every bit of noise.
func TestAMoveNeedsAClearGain(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h"))
	for level, wantMove := range map[road.Level]bool{498: false, 502: false, 520: true} {
		l := New(g, options(2))
		l.Step(road.Levels{0, 0, 0, 0, 1000, 1000, 1000})
		blocks := l.Step(road.Levels{0, 0, 0, level, 1000, 1000, 1000})
		if moved := blocks[3] == blocks[4]; moved != wantMove {
			t.Errorf("at level %d between blocks of 0 and 1000, the segment moved: %v", level, moved)
		}
	}
}

// levelThatMoves returns the lowest level at which segment 0 leaves a free block, in
// slot 0, for a slow one, in slot 1. The rest of its only cycle lies in cycleSlot, and
// has unknown levels, so that it changes neither block's mean.
func levelThatMoves(t *testing.T, cycleSlot int32, cycleLength int) road.Level {
	t.Helper()
	const cycle, free, slow = "a>b b>c c>d d>a ", "z>y y>x x>a y>c ", "b>p p>q q>r c>q"
	const unknown = road.Unknown
	g := road.NewGraph(roadtest.Parse(cycle + free + slow))
	for level := range road.Level(1000) {
		l := New(g, Options{Blocks: 2, CycleLength: cycleLength, Stability: 1})
		l.addSlot()
		l.addSlot()
		l.slot = []int32{0, cycleSlot, cycleSlot, cycleSlot, 0, 0, 0, 0, 1, 1, 1, 1}
		l.blocks.FindBorders(g, l.slot)
		l.measure(road.Levels{level, unknown, unknown, unknown, 0, 0, 0, unknown, 1000, 1000, 1000, unknown})
		l.moveUnstable()
		if l.slot[0] == 1 {
			return level
		}
	}
	t.Fatal("the segment never moved")
	return 0
}

func TestCyclesPullASegmentTowardsTheirBlock(t *testing.T) {
	const own, other, noVote = 0, 1, 0
	if with, without := levelThatMoves(t, other, 4), levelThatMoves(t, other, noVote); with >= without {
		t.Errorf("with its cycle in the other block it moves at %d, and without a vote at %d; want sooner", with, without)
	}
	if with, without := levelThatMoves(t, own, 4), levelThatMoves(t, own, noVote); with <= without {
		t.Errorf("with its cycle in its own block it moves at %d, and without a vote at %d; want later", with, without)
	}
}
