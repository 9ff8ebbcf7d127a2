package main

import (
	"errors"
	"runtime"
	"slices"

	"github.com/tailback/tailback/bench/internal/meter"
	"github.com/tailback/tailback/internal/analysis/layers"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// rounds is how often the same work is timed, and the shortest time counts.
const rounds = 3

// compareWithWard times the two layers alone on every tick but the first, which
// clusters from scratch.
func compareWithWard(string) error {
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
		s := t.settings
		step := layers.New(g, layers.NewOptions(g, s.K, s.Blocks, s.CycleLength, s.Stability)).Step
		step(ticks[0].Levels)
		for _, tick := range ticks[1:] {
			var blocks []road.Block
			var assigned logical.Assignment
			runtime.GC() // so that neither side pays for the other's garbage
			ours[r].Add(func() { blocks, assigned = step(tick.Levels) })
			if !slices.Equal(blocks, tick.Blocks) || !slices.Equal(assigned.Partitions, tick.Assignment.Partitions) {
				return errors.New("the two layers alone do not give the tracker's result")
			}
			pass[r].Add(func() { runtime.KeepAlive(plainPass(g, tick.Levels)) })
			ward[r].Add(func() { baseline.Ward(g, tick.Levels, t.settings.K) })
		}
	}
	tick := meter.MeanOfLeast(ours[:])
	ratioRow("rhine-neckar: our Ward afresh ÷ a tick of blocks and partitions", meter.MeanOfLeast(ward[:]), tick, atLeast(8))
	ratioRow("rhine-neckar: that tick ÷ a plain pass over the road graph", tick, meter.MeanOfLeast(pass[:]), noTarget)
	return nil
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
