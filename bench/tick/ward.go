package main

import (
	"cmp"
	"errors"
	"runtime"
	"slices"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/physical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// rounds is how often the same work is timed, for its least time to count.
const rounds = 3

// besideWard times the two layers alone on every tick but the first, which
// clusters afresh itself.
func besideWard(string) error {
	t, err := loadSet("rhine-neckar")
	if err != nil {
		return err
	}
	g := road.NewGraph(t.net)
	ticks, _, err := t.track(g)
	if err != nil {
		return err
	}
	var ours, ward, pass [rounds]meter.Samples
	for r := range rounds {
		step := newLayers(g, t.settings)
		step(ticks[0].Levels)
		for _, tick := range ticks[1:] {
			var blocks []road.Block
			var assigned logical.Assignment
			runtime.GC() // so that neither side pays for the other's garbage
			ours[r].Add(func() { blocks, assigned = step(tick.Levels) })
			if !slices.Equal(blocks, tick.Blocks) || !slices.Equal(assigned.Partitions, tick.Assignment.Partitions) {
				return errors.New("the layers do not give the tracker's result; set them up in newLayers as tracker.New does")
			}
			pass[r].Add(func() { runtime.KeepAlive(plainPass(g, tick.Levels)) })
			ward[r].Add(func() { baseline.Ward(g, tick.Levels, t.settings.K) })
		}
	}
	tick := meter.MeanOfLeast(ours[:])
	ratioRow("rhine-neckar: our Ward afresh ÷ a tick of blocks and partitions", meter.MeanOfLeast(ward[:]), tick, atLeast(8))
	ratioRow("rhine-neckar: that tick ÷ a plain pass over the road graph", tick, meter.MeanOfLeast(pass[:]), noBar)
	return nil
}

// newLayers returns the share of a tracker's Step that makes blocks and partitions.
func newLayers(g *road.Graph, s tracker.Settings) func(road.Levels) ([]road.Block, logical.Assignment) {
	partitions := logical.New(g, s.K)
	layer := physical.New(g, physical.Options{
		Blocks:      cmp.Or(s.Blocks, max(physical.DefaultBlocks(g.Len()), 2*s.K)),
		CycleLength: s.CycleLength,
		Stability:   s.Stability,
		Region:      func(b road.Block) uint32 { return uint32(partitions.Of(b)) },
	})
	return func(levels road.Levels) ([]road.Block, logical.Assignment) {
		blocks := layer.Step(levels)
		return blocks, partitions.Step(levels, blocks)
	}
}

// plainPass compares the level of every segment with that of each neighbour.
//
//go:noinline
func plainPass(g *road.Graph, levels road.Levels) (squares int64) {
	for s, level := range levels {
		for _, u := range g.Adjacent(road.Segment(s)) {
			d := int64(level - levels[u])
			squares += d * d
		}
	}
	return squares
}
