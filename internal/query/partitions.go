package query

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// The methods by which blocks are joined into partitions.
const (
	byTracker  = "tracker"
	byAlphaCut = "alpha-cut"
)

// PartitionsTick is the partitions of one tick. With the islands, they hold
// every segment once.
type PartitionsTick struct {
	Time       time.Time `json:"time"`
	K          int       `json:"k"` // how many partitions there are
	Method     string    `json:"method"`
	Partitions []Region  `json:"partitions"`
	Islands    []Region  `json:"islands"`
}

// Partitions is the Question of how the network divides into regions of like
// congestion.
func Partitions(ctx context.Context, h *store.History, r Request) (*Answer, error) {
	if err := r.takes("method"); err != nil {
		return nil, err
	}
	net, method, assign := h.Network(), cmp.Or(r.Method, byTracker), Assignment
	if method == byAlphaCut {
		assign = alphaCut
	}
	ticks, p, err := describe(ctx, h, r, ticksWithin(h, mostListed, mostListedTicks), func(tick tracker.Tick) (PartitionsTick, error) {
		assigned, err := assign(h, tick, r.K)
		if err != nil {
			return PartitionsTick{}, err
		}
		parts, islands := regions.Partitions(net, h.Graph(), h.Settings(), tick.Levels, assigned.Spread(tick.Blocks))
		return PartitionsTick{tick.Time, len(parts), method, newRegions(net, parts), newRegions(net, islands)}, nil
	})
	if err != nil {
		return nil, err
	}
	a := &Answer{About: about(h.Settings()), Page: p, net: net}
	if method == byAlphaCut {
		a.About.remark("These partitions were made afresh by alpha-cut, so their ids do not carry from tick to tick.")
	}
	if p != nil {
		a.json = Series[PartitionsTick]{a.About, *p, ticks}
	} else {
		a.json = struct {
			About
			PartitionsTick
		}{a.About, ticks[0]}
	}
	a.sheet.columns = []string{"time", "partition", "level", "congested", "size", "measured"}
	for _, tick := range ticks {
		add := func(label string, r Region) {
			a.sheet.add(r.members, tick.Time, label, r.Level, a.About.verdict(r.Level, r.Congested), r.Size, r.Measured)
		}
		for _, r := range tick.Partitions {
			add(decimal(r.ID), r)
		}
		for _, r := range tick.Islands {
			add(islandLabel(r.ID), r)
		}
	}
	return a, nil
}

// alphaCut is Assignment by α-Cut, which computes the tracked k too.
func alphaCut(h *store.History, tick tracker.Tick, k int) (logical.Assignment, error) {
	k = cmp.Or(k, min(h.Settings().K, len(tick.Assignment.Blocks)))
	a, err := baseline.AlphaCutBlocks(h.Graph(), tick.Levels, tick.Blocks, k)
	if err != nil {
		return a, mistake("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return a, nil
}
