package logical

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
)

func restarted(t *testing.T, l *Layer) *Layer {
	t.Helper()
	state, err := l.AppendBinary(nil)
	if err != nil {
		t.Fatal(err)
	}
	next := New(l.roads, l.k)
	if err := next.UnmarshalBinary(state); err != nil {
		t.Fatal(err)
	}
	return next
}

// checkPartitions returns the partitions of an assignment, of which there must
// be k, each connected, with islands only of whole components.
func checkPartitions(t *testing.T, g *road.Graph, blocks []road.Block, a Assignment, k int) map[Partition]int {
	t.Helper()
	spread := a.Spread(blocks)
	pieces := roadtest.Pieces(g, spread)
	delete(pieces, Island)
	if want := min(k, len(a.Blocks)); len(pieces) != want {
		t.Fatalf("%d partitions, want %d", len(pieces), want)
	}
	for id, n := range pieces {
		if n != 1 {
			t.Fatalf("partition %d is in %d pieces", id, n)
		}
	}
	for s, p := range spread {
		for _, u := range g.Adjacent(road.Segment(s)) {
			if (p == Island) != (spread[u] == Island) {
				t.Fatalf("an island touches a partition at segments %d and %d", s, u)
			}
		}
	}
	return pieces
}

func TestPartitionsHoldTheirInvariantsAndSurviveRestarts(t *testing.T) {
	for seed, rng := range roadtest.Seeds(120) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(150)))
		k := 1 + rng.IntN(8)
		below := physical.New(g, physical.Options{Blocks: k + rng.IntN(40), CycleLength: 4, Stability: 0.8})
		steady, restarting := New(g, k), New(g, k)
		levels := slices.Repeat(road.Levels{road.Unknown}, g.Len())
		var alive map[Partition]int
		var newest Partition
		for tick := range 12 {
			levels = roadtest.Levels(rng, levels, rng.Float64()*rng.Float64())
			blocks := below.Step(levels)
			a := steady.Step(levels, blocks)
			restarting = restarted(t, restarting)
			if !reflect.DeepEqual(restarting.Step(levels, blocks), a) {
				t.Fatalf("seed %d, tick %d: a restart changed the partitions", seed, tick)
			}
			rebuilt := NewGraph(g, levels, blocks)
			ids, borders := steady.builder.ownBorders()
			if !reflect.DeepEqual(steady.builder.graph(levels, ids, borders), rebuilt) {
				t.Fatalf("seed %d, tick %d: the followed block graph is not the one built afresh", seed, tick)
			}
			now := checkPartitions(t, g, blocks, a, k)
			for id := range now {
				if id <= newest && alive[id] == 0 {
					t.Fatalf("seed %d, tick %d: dead id %d is used again", seed, tick, id)
				}
			}
			alive, newest = now, max(newest, slices.Max(a.Partitions))

			other := 1 + rng.IntN(len(a.Blocks))
			a, err := rebuilt.Partition(other)
			if err != nil {
				t.Fatal(err)
			}
			checkPartitions(t, g, blocks, a, other)
		}
	}
}

// ownBlocks makes every segment a block.
func ownBlocks(g *road.Graph) []road.Block {
	blocks := make([]road.Block, g.Len())
	for s := range blocks {
		blocks[s] = road.Block(s + 1)
	}
	return blocks
}

func TestPartitionKeepsItsIDAsAQueueMoves(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g"))
	l := New(g, 2)
	for _, step := range []struct {
		levels road.Levels
		want   []Partition
	}{
		{road.Levels{0, 0, 0, 0, 9000, 9000}, []Partition{1, 1, 1, 1, 2, 2}},
		{road.Levels{0, 0, 9000, 9000, 9000, 9000}, []Partition{1, 1, 2, 2, 2, 2}},
		{road.Levels{0, 0, 10, 0, 20, 0}, []Partition{1, 1, 2, 2, 2, 2}}, // noise moves nothing
	} {
		if got := l.Step(step.levels, ownBlocks(g)).Partitions; !slices.Equal(got, step.want) {
			t.Errorf("levels %v: partitions %v, want %v", step.levels, got, step.want)
		}
	}
}

// A segment wavers between two partitions. They follow it at first, and then less.
func TestLastingChurnRaisesItsPrice(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g g>h h>i i>j"))
	turns := []road.Levels{{0, 0, 0, 0, 503, 1000, 1000, 1000, 1000}, {0, 0, 0, 0, 497, 1000, 1000, 1000, 1000}}
	l, changes := New(g, 2), make([]int, 2)
	var last []Partition
	for tick := range 200 {
		now := l.Step(turns[tick%2], ownBlocks(g)).Partitions
		if tick > 0 && !slices.Equal(now, last) {
			changes[tick/100]++
		}
		last = now
	}
	if changes[0] <= changes[1] {
		t.Errorf("%d changes in the first 100 ticks and %d in the next", changes[0], changes[1])
	}
}

func TestIslandsAreTheComponentsWithLeastMeasured(t *testing.T) {
	// A large component with no readings, a smaller one with many, and a tiny one.
	g := road.NewGraph(roadtest.Parse("a=b b=c c=d d=e e=f p=q q=r r=s x>y"))
	levels := slices.Concat(slices.Repeat(road.Levels{road.Unknown}, 10), road.Levels{0, 0, 0, 0, 900, 900}, road.Levels{900})
	got := New(g, 2).Step(levels, ownBlocks(g)).Partitions
	if want := slices.Concat(make([]Partition, 10), []Partition{1, 1, 1, 1, 2, 2, Island}); !slices.Equal(got, want) {
		t.Errorf("partitions %v, want %v", got, want)
	}
}

func TestSparseReadingsStillDecideThePartitions(t *testing.T) {
	net := roadtest.Grid(30)
	g := road.NewGraph(net)
	below, l := physical.New(g, physical.Options{Blocks: 100, CycleLength: 4, Stability: 0.8}), New(g, 2)
	levels := slices.Repeat(road.Levels{road.Unknown}, g.Len())
	l.Step(levels, below.Step(levels))
	for s := 0; s < len(levels); s += 53 {
		levels[s] = 500
		if corner := net.NodeIDs[net.From[s]]; len(corner) == 3 { // both coordinates below 10
			levels[s] = 9000
		}
	}
	blocks := below.Step(levels)
	of := map[road.Level]Partition{}
	for s, p := range l.Step(levels, blocks).Spread(blocks) {
		if seen, ok := of[levels[s]]; levels[s].Known() && ok && seen != p {
			t.Fatalf("level %v lies in partitions %d and %d", levels[s], seen, p)
		}
		of[levels[s]] = p
	}
	if of[500] == of[9000] {
		t.Error("the jammed corner has no partition of its own")
	}
}

func TestGraph(t *testing.T) {
	roads := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e"))
	g := NewGraph(roads, make(road.Levels, 4), []road.Block{9, 4, 4, 7})
	if got := g.Neighbors(4); !slices.Equal(got, []road.Block{7, 9}) {
		t.Errorf("neighbours of 4: %v", got)
	}
	for _, k := range []int{0, 4} {
		if _, err := g.Partition(k); err == nil || !strings.Contains(err.Error(), "from 1 to 3") {
			t.Errorf("k = %d: %v", k, err)
		}
	}
}
