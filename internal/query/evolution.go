package query

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/query/period"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// Evolution asks how segments pass from block to block, or from partition to partition, over time.
var Evolution = &Question{
	Name:         "evolution",
	Route:        "evolution",
	ExtraFormats: []output.Format{output.DOT},
	Short:        "Show how blocks or partitions shift, split and merge",
	Long: `Show the congestion evolution graph of a window: each tick's blocks or partitions,
spatial links between neighbours, and temporal links to those of the next tick
with which they share segments. Without a window, it covers the ten ticks that
end with the last one, or with --at.`,
	Example: `  tailback query evolution --data history --from 2026-03-02T08:00 --to 2026-03-02T08:30 --format json
  tailback query evolution --data history --of partitions --format dot | dot -Tsvg > evolution.svg`,
	newRequest: func(string) request { return new(evolutionRequest) },
}

type evolutionRequest struct {
	selection
	Division
	of string // blocks or partitions
}

func (r *evolutionRequest) parameters() param.List {
	return append(r.selection.parameters(), KParameter(&r.K), param.Choice(&r.of, "of", "blocks or partitions", "blocks", "partitions"))
}

// evolutionLimit allows more than listingLimit, because the graph lists no segments.
var evolutionLimit = pageLimit{2_000, 20_000_000}

// recentTicks is the length of the window if none is given. It is a round number,
// and was not measured.
const recentTicks = 10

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

func (r *evolutionRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	p, err := r.pageOrRecent(h)
	if err != nil {
		return err
	}
	var ticks []EvolutionTick
	var before []uint32
	last := p.To
	if !p.Next.IsZero() {
		last = p.Next // so that no link is lost between pages
	}
	for tick, err := range includedTicks(h, &r.Window, p.From, last, h.Ticks) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		ids, err := r.regionIDs(h, tick)
		if err != nil {
			return err
		}
		if before != nil && !r.Filter.All() {
			if previous, err := h.Floor(tick.Time.Add(-time.Millisecond)); err != nil {
				return err
			} else if !r.Filter.Includes(previous) {
				before = nil // no link crosses the ticks that are left out
			}
		}
		if before != nil {
			previous := &ticks[len(ticks)-1]
			both := period.New(h, previous.Time, tick.Time) // a segment that only one of them has is in no link
			for _, l := range logical.TemporalLinks(period.Column(both, previous.Time, before, 0), period.Column(both, tick.Time, ids, 0)) {
				previous.Temporal = append(previous.Temporal, TemporalLink{l.From, l.To, l.Weight})
			}
		}
		before = ids
		if !tick.Time.After(p.To) {
			ticks = append(ticks, evolutionTick(h, tick, ids, a.format == output.GeoJSON))
		}
	}
	if r.of == "partitions" {
		a.addNote("%s", r.note(h))
	}
	a.page, a.json = &p, EvolutionGraph{r.of, Series[EvolutionTick]{a.About, p, ticks}}
	a.writeExtra = func(w io.Writer) error { return output.WriteDOT(w, "evolution", mapSlice(ticks, dotColumn)) }
	a.layOutEvolution(h, r.of, ticks)
	return nil
}

// pageOrRecent picks the window that was asked for, or else the ticks that lead
// up to the one that was asked for.
func (r *evolutionRequest) pageOrRecent(h *store.History) (Page, error) {
	if !r.oneTick() {
		return r.page(h, max(evolutionLimit.maxTicksIn(h, r.Window), 2))
	}
	tick, err := TickAt(h, r.at)
	if err != nil {
		return Page{}, err
	}
	maxTicks := max(evolutionLimit.maxTicksOf(len(tick.Levels)), 2)
	times, err := h.Times(tick.Time.Add(-time.Duration(min(recentTicks, maxTicks)-1)*h.Settings().Interval), tick.Time, 1)
	if err != nil {
		return Page{}, err
	}
	return Page{From: times[0], To: tick.Time}, nil
}

// regionIDs returns each segment's block or partition, which is 0 on an island.
func (r *evolutionRequest) regionIDs(h *store.History, tick tracker.Tick) ([]uint32, error) {
	if r.of == "blocks" {
		return plainIDs(tick.Blocks), nil
	}
	tick, err := r.Apply(h, tick)
	if err != nil {
		return nil, err
	}
	return plainIDs(tick.Partitions()), nil
}

func plainIDs[T ~uint32](ids []T) []uint32 {
	return mapSlice(ids, func(id T) uint32 { return uint32(id) })
}

func evolutionTick(h *store.History, tick tracker.Tick, ids []uint32, keepMembers bool) EvolutionTick {
	roads := h.RoadsAt(tick.Time)
	e := EvolutionTick{tick.Time, []EvolutionNode{}, []SpatialLink{}, []TemporalLink{}}
	for _, r := range regions.Group(roads.Network(), h.Settings(), tick.Levels, func(s road.Segment) uint32 { return ids[s] }) {
		node := EvolutionNode{ID: r.ID, Level: r.Level, Congested: r.Congested, Size: len(r.Segments), Measured: r.Measured}
		if keepMembers {
			node.members = r.Segments
		}
		e.Nodes = append(e.Nodes, node)
	}
	for _, l := range logical.SpatialLinks(roads.Graph(), ids) {
		e.Spatial = append(e.Spatial, SpatialLink{l.From, l.To})
	}
	return e
}

func (a *answer) layOutEvolution(h *store.History, of string, ticks []EvolutionTick) {
	a.rows.Columns = []string{"time", strings.TrimSuffix(of, "s"), "level", "congested", "size", "measured", "becomes", "neighbors"}
	for _, tick := range ticks {
		a.net = h.RoadsAt(tick.Time).Network()
		neighbors, becomes := map[uint32][]uint32{}, map[uint32][]string{}
		for _, l := range tick.Spatial {
			neighbors[l.A], neighbors[l.B] = append(neighbors[l.A], l.B), append(neighbors[l.B], l.A)
		}
		for _, l := range tick.Temporal {
			becomes[l.From] = append(becomes[l.From], fmt.Sprintf("%d(%d)", l.To, l.Shared))
		}
		for _, n := range tick.Nodes {
			a.addRow(n.members, tick.Time, n.ID, n.Level, a.congestedCell(n.Level, n.Congested), n.Size, n.Measured,
				strings.Join(becomes[n.ID], " "), spaced(neighbors[n.ID]))
		}
	}
}

// dotColumn draws a tick as a column.
func dotColumn(tick EvolutionTick) output.Column {
	c := output.Column{Label: output.Time(tick.Time)}
	for _, n := range tick.Nodes {
		level, fill := n.Level.String(), ""
		if !n.Level.Known() {
			level, fill = "unknown", "lightgrey"
		} else if n.Congested {
			fill = "orange"
		}
		c.Nodes = append(c.Nodes, output.Node{ID: n.ID, Label: fmt.Sprintf("%d\nlevel %s\n%s", n.ID, level, counted(n.Size, "segment")), Fill: fill})
	}
	for _, l := range tick.Spatial {
		c.Neighbours = append(c.Neighbours, [2]uint32{l.A, l.B})
	}
	for _, l := range tick.Temporal {
		c.Arrows = append(c.Arrows, output.Arrow{From: l.From, To: l.To, Weight: l.Shared})
	}
	return c
}
