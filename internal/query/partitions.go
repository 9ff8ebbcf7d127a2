package query

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/tracker"
)

// The methods by which blocks are joined into partitions.
const (
	byTracker  = "tracker"
	byAlphaCut = "alpha-cut"
)

// Partitions asks how the network divides into regions of similar congestion.
var Partitions = &Question{
	Name:  "partitions",
	Route: "partitions",
	Short: "Show the regions of like congestion",
	Long: `Show the regions of like congestion, at the last tick unless times are given.
JSON lists the segments of each. Islands, which are pieces of the network too
small to earn a partition, come last.`,
	Example: `  tailback query partitions --data history --at 2026-03-02T08:00:00Z
  tailback query partitions --data history --k 4 --format geojson > regions.geojson
  tailback query partitions --data history --method alpha-cut
  tailback query partitions --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 --format csv`,
	newRequest: func(string) request { return new(partitionsRequest) },
}

type partitionsRequest struct {
	selection
	k      int
	method string
}

func (r *partitionsRequest) parameters() param.List {
	return append(r.selection.parameters(), KParameter(&r.k),
		param.Choice(&r.method, "method", "how blocks are joined: tracker, or alpha-cut for spectral clustering afresh", byTracker, byAlphaCut))
}

// PartitionsTick is the partitions of one tick. With the islands, they hold
// every segment once.
type PartitionsTick struct {
	Time       time.Time `json:"time"`
	K          int       `json:"k"` // how many partitions there are
	Method     string    `json:"method"`
	Partitions []Region  `json:"partitions"`
	Islands    []Region  `json:"islands"`
}

func (r *partitionsRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	assign := Assignment
	if r.method == byAlphaCut {
		assign = alphaCut
	}
	ticks, p, err := mapTicks(ctx, h, r.selection, listingLimit, func(tick tracker.Tick) (PartitionsTick, error) {
		assigned, err := assign(h, tick, r.k)
		if err != nil {
			return PartitionsTick{}, err
		}
		roads := h.RoadsAt(tick.Time)
		net := roads.Network()
		parts, islands := regions.Partitions(net, roads.Graph(), h.Settings(), tick.Levels, assigned.Spread(tick.Blocks))
		return PartitionsTick{tick.Time, len(parts), r.method, newRegions(net, parts), newRegions(net, islands)}, nil
	})
	if err != nil {
		return err
	}
	a.page = p
	if r.method == byAlphaCut {
		a.addNote("These partitions were made afresh by alpha-cut, so their ids do not carry from tick to tick.")
	}
	if p != nil {
		a.json = Series[PartitionsTick]{a.About, *p, ticks}
	} else {
		a.json = struct {
			About
			PartitionsTick
		}{a.About, ticks[0]}
	}
	a.rows.Columns = []string{"time", "partition", "level", "congested", "size", "measured"}
	for _, tick := range ticks {
		a.net = h.RoadsAt(tick.Time).Network()
		add := func(label string, r Region) {
			a.addRow(r.members, tick.Time, label, r.Level, a.congestedCell(r.Level, r.Congested), r.Size, r.Measured)
		}
		for _, r := range tick.Partitions {
			add(decimal(r.ID), r)
		}
		for _, r := range tick.Islands {
			add(islandLabel(r.ID), r)
		}
	}
	return nil
}

// Assignment returns the partitions that were stored with a tick, or for any
// other k makes them from its block graph.
func Assignment(h *store.History, tick tracker.Tick, k int) (logical.Assignment, error) {
	if k == 0 || k == h.Settings().K {
		return tick.Assignment, nil
	}
	a, err := logical.NewGraph(h.RoadsAt(tick.Time).Graph(), tick.Levels, tick.Blocks).Partition(k)
	if err != nil {
		return a, param.Errorf("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return a, nil
}

// alphaCut is like Assignment, but uses α-Cut, and computes the tracked k anew too.
func alphaCut(h *store.History, tick tracker.Tick, k int) (logical.Assignment, error) {
	k = cmp.Or(k, min(h.Settings().K, len(tick.Assignment.Blocks)))
	a, err := baseline.AlphaCutBlocks(h.RoadsAt(tick.Time).Graph(), tick.Levels, tick.Blocks, k)
	if err != nil {
		return a, param.Errorf("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return a, nil
}
