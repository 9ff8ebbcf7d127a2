package query

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

const (
	mostEvolved = 20_000_000
	// recentTicks is the window of an evolution graph for which none is given.
	recentTicks = 10
)

// EvolutionGraph is the JSON of a congestion evolution graph.
type EvolutionGraph struct {
	Of string `json:"of"` // blocks or partitions
	Series[EvolutionTick]
}

// EvolutionTick is one tick's part of an evolution graph.
type EvolutionTick struct {
	Time     time.Time       `json:"time"`
	Nodes    []EvolutionNode `json:"nodes"`
	Spatial  []SpatialLink   `json:"spatial"`
	Temporal []TemporalLink  `json:"temporal"` // to the following tick
}

// EvolutionNode is a block or a partition at one tick.
type EvolutionNode struct {
	ID        uint32     `json:"id"`
	Level     road.Level `json:"level"`
	Congested bool       `json:"congested"`
	Size      int        `json:"size"`
	Measured  int        `json:"measured"`

	members []road.Segment // only for GeoJSON
}

// SpatialLink joins two neighbours of one tick. A is the lower id.
type SpatialLink struct {
	A uint32 `json:"a"`
	B uint32 `json:"b"`
}

// TemporalLink joins a node to one of the following tick.
type TemporalLink struct {
	From   uint32 `json:"from"`
	To     uint32 `json:"to"`
	Shared int    `json:"shared"` // segments
}

// Evolution is the Question of how blocks, or partitions, pass their segments on
// from tick to tick.
func Evolution(ctx context.Context, h *store.History, r Request) (*Answer, error) {
	if err := r.takes("of"); err != nil {
		return nil, err
	}
	r.Of = cmp.Or(r.Of, "blocks")
	p, err := evolutionPage(h, r)
	if err != nil {
		return nil, err
	}
	var ticks []EvolutionTick
	var before []uint32
	last := p.To
	if !p.Next.IsZero() {
		last = p.Next // so that no link is lost between pages
	}
	for tick, err := range h.Ticks(p.From, last) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		regions, err := regionIDs(h, tick, r)
		if err != nil {
			return nil, err
		}
		if before != nil {
			previous := &ticks[len(ticks)-1]
			for _, l := range logical.TemporalLinks(before, regions) {
				previous.Temporal = append(previous.Temporal, TemporalLink{l.From, l.To, l.Weight})
			}
		}
		if before = regions; !tick.Time.After(p.To) {
			ticks = append(ticks, evolutionTick(h, tick, regions, r.Format == GeoJSON))
		}
	}
	a := &Answer{About: about(h.Settings()), Page: &p, net: h.Network()}
	graph := EvolutionGraph{r.Of, Series[EvolutionTick]{a.About, p, ticks}}
	a.json, a.graph = graph, &graph
	a.layOutEvolution(graph)
	return a, nil
}

// evolutionPage picks the window asked for, or else the ticks that lead up to
// the one asked for.
func evolutionPage(h *store.History, r Request) (Page, error) {
	most := max(ticksWithin(h, mostEvolved, mostListedTicks), 2)
	if !r.oneTick() {
		return page(h, r, most)
	}
	t, err := Moment(h, r)
	if err != nil {
		return Page{}, err
	}
	tick, err := h.At(t)
	if err != nil {
		return Page{}, err
	}
	times, err := h.Times(tick.Time.Add(-time.Duration(min(recentTicks, most)-1)*h.Settings().Interval), tick.Time, 1)
	if err != nil {
		return Page{}, err
	}
	return Page{From: times[0], To: tick.Time}, nil
}

// regionIDs returns each segment's block or partition, which is 0 on an island.
func regionIDs(h *store.History, tick tracker.Tick, r Request) ([]uint32, error) {
	if r.Of == "blocks" {
		return plainIDs(tick.Blocks), nil
	}
	assigned, err := Assignment(h, tick, r.K)
	if err != nil {
		return nil, err
	}
	return plainIDs(assigned.Spread(tick.Blocks)), nil
}

func plainIDs[T ~uint32](ids []T) []uint32 {
	plain := make([]uint32, len(ids))
	for i, id := range ids {
		plain[i] = uint32(id)
	}
	return plain
}

func evolutionTick(h *store.History, tick tracker.Tick, ids []uint32, drawn bool) EvolutionTick {
	e := EvolutionTick{tick.Time, []EvolutionNode{}, []SpatialLink{}, []TemporalLink{}}
	for _, r := range regions.Group(h.Network(), h.Settings(), tick.Levels, func(s road.Segment) uint32 { return ids[s] }) {
		node := EvolutionNode{ID: r.ID, Level: r.Level, Congested: r.Congested, Size: len(r.Segments), Measured: r.Measured}
		if drawn {
			node.members = r.Segments
		}
		e.Nodes = append(e.Nodes, node)
	}
	for _, l := range logical.SpatialLinks(h.Graph(), ids) {
		e.Spatial = append(e.Spatial, SpatialLink{l.From, l.To})
	}
	return e
}

func (a *Answer) layOutEvolution(g EvolutionGraph) {
	a.sheet.columns = []string{"time", strings.TrimSuffix(g.Of, "s"), "level", "congested", "size", "measured", "becomes", "neighbors"}
	for _, tick := range g.Ticks {
		neighbors, becomes := map[uint32][]uint32{}, map[uint32][]string{}
		for _, l := range tick.Spatial {
			neighbors[l.A], neighbors[l.B] = append(neighbors[l.A], l.B), append(neighbors[l.B], l.A)
		}
		for _, l := range tick.Temporal {
			becomes[l.From] = append(becomes[l.From], fmt.Sprintf("%d(%d)", l.To, l.Shared))
		}
		for _, n := range tick.Nodes {
			a.sheet.add(n.members, tick.Time, n.ID, n.Level, a.About.verdict(n.Level, n.Congested), n.Size, n.Measured,
				strings.Join(becomes[n.ID], " "), spaced(neighbors[n.ID]))
		}
	}
}
