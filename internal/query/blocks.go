package query

import (
	"context"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// BlocksTick is the block graph of one tick.
type BlocksTick struct {
	Time   time.Time `json:"time"`
	Blocks []Block   `json:"blocks"`
}

// Block is one building block, and its place among the others.
type Block struct {
	Region
	Home
	Neighbors []road.Block `json:"neighbors"`
}

// Blocks is the Question of what the partitions are built from.
func Blocks(ctx context.Context, h *store.History, r Request) (*Answer, error) {
	if err := r.takes(); err != nil {
		return nil, err
	}
	ticks, p, err := describe(ctx, h, r, ticksWithin(h, mostListed, mostListedTicks), func(tick tracker.Tick) (BlocksTick, error) {
		assigned, err := Assignment(h, tick, r.K)
		if err != nil {
			return BlocksTick{}, err
		}
		return BlocksTick{tick.Time, blocksOf(h, tick, assigned)}, nil
	})
	if err != nil {
		return nil, err
	}
	a := &Answer{About: about(h.Settings()), Page: p, net: h.Network()}
	if p != nil {
		a.json = Series[BlocksTick]{a.About, *p, ticks}
	} else {
		a.json = struct {
			About
			BlocksTick
		}{a.About, ticks[0]}
	}
	a.sheet.columns = []string{"time", "block", "partition", "level", "congested", "size", "measured", "neighbors"}
	for _, tick := range ticks {
		for _, b := range tick.Blocks {
			a.sheet.add(b.members, tick.Time, b.ID, b.label(), b.Level, a.About.verdict(b.Level, b.Congested), b.Size, b.Measured, spaced(b.Neighbors))
		}
	}
	return a, nil
}

func blocksOf(h *store.History, tick tracker.Tick, assigned logical.Assignment) []Block {
	graph := logical.NewGraph(h.Graph(), tick.Levels, tick.Blocks)
	described := regions.Group(h.Network(), h.Settings(), tick.Levels, func(s road.Segment) uint32 { return uint32(tick.Blocks[s]) })
	blocks := make([]Block, len(described))
	for i, r := range described {
		id := road.Block(r.ID)
		blocks[i] = Block{
			Region:    newRegion(h.Network(), r),
			Home:      homeOf(h.Graph, r.Segments[0], assigned.Of(id)),
			Neighbors: append([]road.Block{}, graph.Neighbors(id)...),
		}
	}
	return blocks
}

func spaced[T ~uint32](ids []T) string {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = decimal(id)
	}
	return strings.Join(texts, " ")
}
