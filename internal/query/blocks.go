package query

import (
	"context"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Blocks asks what the partitions are built from.
var Blocks = &Question{
	Name:  "blocks",
	Route: "blocks",
	Short: "Show the blocks that partitions are built from",
	Long: `Show each block with its partition and its neighbours, at the last tick unless
times are given. JSON lists the segments of each.`,
	Example: `  tailback query blocks --data history --at 2026-03-02T08:00
  tailback query blocks --server http://127.0.0.1:8080 --format json`,
	newRequest: func(string) request { return new(blocksRequest) },
}

type blocksRequest struct {
	selection
	Division
}

func (r *blocksRequest) parameters() param.List {
	return append(r.selection.parameters(), KParameter(&r.K))
}

// BlocksTick is the block graph of one tick.
type BlocksTick struct {
	Time   time.Time `json:"time"`
	Blocks []Block   `json:"blocks"`
}

// Block is one block, with its partition and its neighbours.
type Block struct {
	Region
	Membership
	Neighbors []road.Block `json:"neighbors"`
}

func (r *blocksRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	ticks, p, err := mapTicks(ctx, h, r.selection, listingLimit, func(tick tracker.Tick) (BlocksTick, error) {
		tick, err := r.Apply(h, tick)
		if err != nil {
			return BlocksTick{}, err
		}
		return BlocksTick{tick.Time, blocksOf(h, tick)}, nil
	})
	if err != nil {
		return err
	}
	a.page = p
	a.addNote("%s", r.note(h))
	if p != nil {
		a.json = Series[BlocksTick]{a.About, *p, ticks}
	} else {
		a.json = struct {
			About
			BlocksTick
		}{a.About, ticks[0]}
	}
	a.rows.Columns = []string{"time", "block", "partition", "level", "congested", "size", "measured", "neighbors"}
	for _, tick := range ticks {
		a.net = h.RoadsAt(tick.Time).Network()
		for _, b := range tick.Blocks {
			a.addRow(b.members, tick.Time, b.ID, b.label(), b.Level, a.congestedCell(b.Level, b.Congested), b.Size, b.Measured, spaced(b.Neighbors))
		}
	}
	return nil
}

func blocksOf(h *store.History, tick tracker.Tick) []Block {
	roads := h.RoadsAt(tick.Time)
	graph := logical.NewGraph(roads.Graph(), tick.Levels, tick.Blocks)
	described := regions.Group(roads.Network(), h.Settings(), tick.Levels, func(s road.Segment) uint32 { return uint32(tick.Blocks[s]) })
	return mapSlice(described, func(r regions.Region) Block {
		id := road.Block(r.ID)
		return Block{
			Region:     newRegion(roads.Network(), r),
			Membership: membershipOf(roads.Graph, r.Segments[0], tick.Assignment.Of(id)),
			Neighbors:  append([]road.Block{}, graph.Neighbors(id)...),
		}
	})
}

// spaced writes ids with spaces between them, to fit one cell.
func spaced[T ~uint32](ids []T) string { return strings.Join(mapSlice(ids, decimal[T]), " ") }
