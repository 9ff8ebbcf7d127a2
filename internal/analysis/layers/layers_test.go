package layers

import (
	"reflect"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

func TestGivenBordersChangeNoPartition(t *testing.T) {
	for seed, rng := range roadtest.Seeds(30) {
		g := road.NewGraph(roadtest.Network(rng, 80))
		pair, alone, mixed := New(g, NewOptions(g, 4, 20, 4, 0.6)), logical.New(g, 4), logical.New(g, 4)
		levels := make(road.Levels, g.Len())
		for tick := range 15 {
			levels = roadtest.Levels(rng, levels, rng.Float64()*rng.Float64())
			blocks, got := pair.Step(levels)
			ids, borders := pair.Physical.Borders()
			if rng.IntN(2) == 0 {
				ids, borders = nil, nil
			}
			if want := alone.Step(levels, blocks); !reflect.DeepEqual(got, want) || !reflect.DeepEqual(mixed.StepWithBorders(levels, blocks, ids, borders), want) {
				t.Fatalf("seed %d, tick %d: got %v, want %v", seed, tick, got, want)
			}
		}
	}
}
