package baseline

import (
	"fmt"
	"testing"

	"github.com/tailback/tailback/internal/testkit/need"
	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// wardBlocks returns about count connected blocks, whose ids are sparse and falling.
func wardBlocks(g *road.Graph, levels road.Levels, count int) (blocks []road.Block) {
	for _, label := range Ward(g, levels, count) {
		blocks = append(blocks, road.Block(3*(g.Len()-int(label))))
	}
	return blocks
}

func TestAlphaCutBlocksHasTheTrackersIslandsAndErrors(t *testing.T) {
	need.Time(t)
	for seed, rng := range roadtest.Seeds(120) {
		g := road.NewGraph(roadtest.Network(rng, 2+rng.IntN(200)))
		levels, k := awkwardLevels(seed, rng, g.Len()), rng.IntN(60)
		blocks := wardBlocks(g, levels, 1+rng.IntN(200))
		want, wantErr := logical.NewGraph(g, levels, blocks).Partition(k)
		got, err := AlphaCutBlocks(g, levels, blocks, k)
		if fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Fatalf("seed %d: error %v, want %v", seed, err, wantErr)
		}
		if err != nil {
			continue
		}
		for _, b := range want.Blocks {
			if (got.Of(b) == logical.Island) != (want.Of(b) == logical.Island) || int(got.Of(b)) > k {
				t.Fatalf("seed %d: block %d is in %d of %d; the tracker has it in %d", seed, b, got.Of(b), k, want.Of(b))
			}
		}
		pieces := roadtest.Pieces(g, got.Spread(blocks))
		for p := range logical.Partition(k) {
			if pieces[p+1] != 1 {
				t.Fatalf("seed %d: partition %d has %d pieces", seed, p+1, pieces[p+1])
			}
		}
	}
}

func BenchmarkAlphaCutBlocks(b *testing.B) {
	g, levels, _ := quarters(150, 10)
	blocks := wardBlocks(g, levels, 1000)
	for _, k := range []int{10, 500} {
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			for b.Loop() {
				if _, err := AlphaCutBlocks(g, levels, blocks, k); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
