package physical

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/road"
)

func options(blocks int) Options { return Options{Blocks: blocks, CycleLength: 4, Stability: 0.8} }

func restarted(t *testing.T, l *Layer) *Layer {
	t.Helper()
	state, err := l.AppendBinary(nil)
	if err != nil {
		t.Fatal(err)
	}
	next := New(l.roads, l.options)
	if err := next.UnmarshalBinary(state); err != nil {
		t.Fatal(err)
	}
	return next
}

func TestBlocksStayConnectedWithinBudgetAndSurviveRestarts(t *testing.T) {
	for seed, rng := range roadtest.Seeds(120) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(150)))
		o := options(1 + rng.IntN(30))
		steady, restarting := New(g, o), New(g, o)
		levels := slices.Repeat(road.Levels{road.Unknown}, g.Len())
		var alive map[road.Block]int
		var newest road.Block
		for tick := range 20 {
			levels = roadtest.Levels(rng, levels, rng.Float64()*rng.Float64())
			blocks := steady.Step(levels)
			restarting = restarted(t, restarting)
			if !slices.Equal(restarting.Step(levels), blocks) {
				t.Fatalf("seed %d, tick %d: a restart changed the blocks", seed, tick)
			}
			pieces := roadtest.Pieces(g, blocks)
			if want := min(g.Len(), o.Blocks+g.Components()-1); len(pieces) != want {
				t.Fatalf("seed %d, tick %d: %d blocks, want %d", seed, tick, len(pieces), want)
			}
			for id, n := range pieces {
				if n != 1 || id <= newest && alive[id] == 0 {
					t.Fatalf("seed %d, tick %d: block %d is in %d pieces or reuses a dead id", seed, tick, id, n)
				}
			}
			alive, newest = pieces, max(newest, slices.Max(blocks))
		}
	}
}

// The heap must offer the segments that a scan for unstable boundary segments finds, the
// least stable first. It may leave out only those that have no better block.
func TestHeapEqualsAScanOfTheBoundary(t *testing.T) {
	offered := 0
	for seed, rng := range roadtest.Seeds(50) {
		g := road.NewGraph(roadtest.Network(rng, 100))
		l := New(g, options(12))
		before := roadtest.Levels(rng, make(road.Levels, g.Len()), 1)
		blocks := l.Step(before)
		after := roadtest.Levels(rng, before, 0.5)
		l.measure(after)

		var want, got []road.Segment
		for s := range road.Segment(g.Len()) {
			boundary := slices.ContainsFunc(g.Adjacent(s), func(u road.Segment) bool { return blocks[u] != blocks[s] })
			if boundary && after[s].Known() && after[s] != before[s] && float64(l.stability[s])/255 <= 0.8 {
				want = append(want, s)
			}
		}
		slices.SortStableFunc(want, func(a, b road.Segment) int { return int(l.stability[a]) - int(l.stability[b]) })
		l.fillHeap()
		for len(l.unstable) > 0 {
			offered++
			got = append(got, road.Segment(l.unstable.Pop().ID))
		}
		want = slices.DeleteFunc(want, func(s road.Segment) bool {
			_, better := l.betterBlock(s)
			return !slices.Contains(got, s) && (!better || !l.canLeave(s))
		})
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: the heap gave %v, the scan %v", seed, got, want)
		}
	}
	if offered < 100 {
		t.Fatalf("only %d segments were unstable", offered)
	}
}

func TestStabilityFollowsEquation1(t *testing.T) {
	l := New(road.NewGraph(roadtest.Parse("a>b b>c c>d d>e")), options(1))
	for _, step := range []struct {
		levels road.Levels
		want   []float64
	}{
		{road.Levels{500, 500, 500, 500}, []float64{1, 1, 1, 1}},               // uniform: closeness 1
		{road.Levels{0, 200, 200, 400}, []float64{0.5, 1, 1, 0.5}},             // mean 200, factor 200
		{road.Levels{0, 0, 600, road.Unknown}, []float64{0.5, 0.75, 0.5, 0.5}}, // mean 200, factor 400
	} {
		l.Step(step.levels)
		for s, want := range step.want {
			if got := float64(l.stability[s]) / float64(stable); got < want-0.01 || got > want+0.01 {
				t.Errorf("levels %v: segment %d has stability %.3f, want %v", step.levels, s, got, want)
			}
		}
	}
}

func TestBoundaryFollowsAGrowingQueue(t *testing.T) {
	l := New(road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g")), options(2))
	l.Step(road.Levels{0, 0, 0, 0, 9000, 9000})
	l.measure(road.Levels{0, 0, 9000, 9000, 9000, 9000})
	l.moveUnstable()
	if got, want := l.assignIDs(), []road.Block{1, 1, 2, 2, 2, 2}; !slices.Equal(got, want) {
		t.Errorf("moves alone gave %v, want %v", got, want)
	}
}

func TestRegionsHoldBackSmallGains(t *testing.T) {
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>e e>f f>g"))
	for _, withRegions := range []bool{false, true} {
		o := options(2)
		if withRegions {
			o.Region = func(b road.Block) uint32 { return uint32(b) }
		}
		l := New(g, o)
		l.Step(road.Levels{0, 0, 0, 0, 9000, 9000})
		if moved := l.Step(road.Levels{0, 0, 0, 7000, 9000, 9000})[3] == 2; moved == withRegions {
			t.Errorf("with regions: %v, the segment moved: %v", withRegions, moved)
		}
	}
}

func TestJamInsideABlockGetsItsOwn(t *testing.T) {
	net := roadtest.Grid(20)
	g := road.NewGraph(net)
	l, levels := New(g, options(12)), make(road.Levels, g.Len())
	before := l.Step(levels)
	if again := l.Step(levels); !slices.Equal(again, before) {
		t.Fatal("blocks changed though no level did")
	}

	onBoundary := func(s road.Segment) bool {
		return slices.ContainsFunc(g.Adjacent(s), func(u road.Segment) bool { return before[u] != before[s] })
	}
	var jam []road.Segment
	for s := road.Segment(0); len(jam) == 0; s++ {
		if !onBoundary(s) && !onBoundary(g.Adjacent(s)[0]) {
			jam = []road.Segment{s, g.Adjacent(s)[0]}
		}
	}
	levels[jam[0]], levels[jam[1]] = 9000, 9100
	after := l.Step(levels)
	for s := range road.Segment(g.Len()) {
		if inside := after[s] == after[jam[0]]; inside != slices.Contains(jam, s) {
			t.Errorf("segment %d is in the jam's block: %v", s, inside)
		}
	}
	if slices.Contains(before, after[jam[0]]) {
		t.Error("the jam took an old id")
	}
}

func TestDamagedStateIsRefused(t *testing.T) {
	g := road.NewGraph(roadtest.Grid(4))
	l := New(g, options(3))
	l.Step(make(road.Levels, g.Len()))
	state, _ := l.AppendBinary(nil)
	for size := range state {
		firstRelease := size == len(state)-2 // which saved no budget and no peak
		if err := New(g, options(3)).UnmarshalBinary(state[:size]); (err == nil) != firstRelease {
			t.Fatalf("%d of %d bytes: %v", size, len(state), err)
		}
	}
	if New(road.NewGraph(roadtest.Grid(5)), options(3)).UnmarshalBinary(state) == nil {
		t.Error("the state of another network was accepted")
	}
}

func TestTheBudgetFollowsTheNoise(t *testing.T) {
	g, o := road.NewGraph(roadtest.Grid(8)), options(20)
	o.MaxBlocks = 60
	l, levels, rng := New(g, o), make(road.Levels, g.Len()), rand.New(rand.NewPCG(1, 1))
	blocksAfter := func(noise int32) (count int) {
		for range 150 {
			for s := range levels {
				levels[s] = road.Level(int32(s/100*3000) + rng.Int32N(noise))
			}
			count = len(slices.Compact(slices.Sorted(slices.Values(l.Step(levels)))))
		}
		return count
	}
	if noisy, quiet, again := blocksAfter(9000), blocksAfter(100), blocksAfter(9000); noisy != 60 || quiet != 20 || again != 60 {
		t.Errorf("%d blocks with noise, %d without, and %d with it again", noisy, quiet, again)
	}
}

func TestCyclesHoldASegmentInACompactBlock(t *testing.T) {
	// Segments 0 to 3 go round a city block, and 4 and 5 lead away from the end of 3.
	g := road.NewGraph(roadtest.Parse("a>b b>c c>d d>a a>e e>f"))
	for cycleLength, wantMoved := range map[int]bool{0: true, 4: false} {
		l := New(g, Options{Blocks: 2, CycleLength: cycleLength, Stability: 1, Positions: make([]road.Position, 6)})
		l.Step(road.Levels{0, 0, 0, 0, 9000, 9000})
		blocks := l.Step(road.Levels{0, 0, 0, 4650, 9000, 9000})
		if moved := blocks[3] == blocks[4]; moved != wantMoved {
			t.Errorf("with cycles of up to %d, the blocks are %v", cycleLength, blocks)
		}
	}
}

func TestNoiseAfterAPeakMovesNothing(t *testing.T) {
	g, rng := road.NewGraph(roadtest.Grid(8)), rand.New(rand.NewPCG(1, 1))
	changesAtNight := func(peakTicks int) (changes int) {
		l, levels, last := New(g, options(20)), make(road.Levels, g.Len()), []road.Block(nil)
		for tick := range 400 {
			for s := range levels {
				levels[s] = road.Level(rng.Int32N(300))
				if tick > 0 && tick <= peakTicks {
					levels[s] += road.Level(s / 100 * 4000)
				}
			}
			blocks := l.Step(levels)
			if tick >= 350 && !slices.Equal(blocks, last) {
				changes++
			}
			last = blocks
		}
		return changes
	}
	if afterPeak, afterOneTick := changesAtNight(30), changesAtNight(1); afterPeak > 0 || afterOneTick < 25 {
		t.Errorf("blocks changed in %d of 50 ticks long after a peak, and in %d long after one odd tick", afterPeak, afterOneTick)
	}
}
