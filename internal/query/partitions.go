package query

import (
	"cmp"
	"context"
	"time"

	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/internal/analysis/regions"
	"github.com/tailback/tailback/internal/evaluate/baseline"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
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
JSON lists the segments of each, with its name, its gates, and its mean flow and
density. Islands, which are pieces of the network too small to earn a partition,
come last.`,
	Example: `  tailback query partitions --data history --at 2026-03-02T08:00:00Z
  tailback query partitions --data history --with name,gates,flow
  tailback query partitions --data history --shape compact --min-size 5%
  tailback query partitions --data history --k 4 --format geojson > regions.geojson
  tailback query partitions --data history --with name,outline --format geojson > outlines.geojson
  tailback query partitions --data history --method alpha-cut
  tailback query partitions --data history --from 2026-03-02T07:00 --to 2026-03-02T09:00 --format csv`,
	newRequest: func(string) request { return new(partitionsRequest) },
}

type partitionsRequest struct {
	selection
	Division
	method string
	with   extras
}

func (r *partitionsRequest) parameters() param.List {
	method := param.Choice(&r.method, "method", "how blocks are joined: tracker, or alpha-cut for spectral clustering afresh", byTracker, byAlphaCut)
	method.Check = func() error {
		if r.method == byAlphaCut && (r.shape != nil || r.minSize > 0) {
			return param.Errorf("method", "alpha-cut joins the stored blocks in its own way, so it does not go with shape or min-size")
		}
		return nil
	}
	return append(append(r.selection.parameters(), r.Parameters()...), r.with.parameter(), method)
}

// PartitionsTick is the partitions of one tick. With the islands, they hold
// every segment once.
type PartitionsTick struct {
	Time       time.Time    `json:"time"`
	K          int          `json:"k"` // how many partitions there are
	Method     string       `json:"method"`
	Shape      string       `json:"shape"`
	Partitions []Partition  `json:"partitions"`
	Islands    []Region     `json:"islands"`
	Units      places.Units `json:"units"`
}

// Partition is a region with what makes it a place.
type Partition struct {
	Region
	Name  string `json:"name"`
	Gates Gates  `json:"gates"`
	MeanFlow
	Outline *Outline `json:"outline,omitempty"` // only if it is asked for
}

// Gates are the segments just outside a partition from which traffic enters it, and for which traffic leaves it.
type Gates struct {
	In  []string `json:"in"`
	Out []string `json:"out"`
}

func (r *partitionsRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	if r.with.outline && a.format != output.JSON && a.format != output.GeoJSON {
		return param.Errorf("with", "outline is only for the formats json and geojson")
	} else if r.with.outline && a.net.Space == road.Unplaced {
		return param.Errorf("with", "outline needs coordinates, and network %s has none", a.Network)
	}
	shape := r.choose(h.Settings()).shape
	if r.method == byAlphaCut {
		shape = tracker.Free
	}
	flows := &flowReader{history: h, meter: newMeter(h), oneTick: r.oneTick()}
	defer flows.close()
	withFlow := hasVolumes(h) && (a.format == output.JSON || r.with.flow)
	ticks, p, err := mapTicks(ctx, h, r.selection, listingLimit, func(tick tracker.Tick) (_ PartitionsTick, err error) {
		if r.method == byAlphaCut {
			tick.Assignment, err = alphaCut(h, tick, r.K)
		} else {
			tick, err = r.Apply(h, tick)
		}
		if err != nil {
			return PartitionsTick{}, err
		}
		var found map[logical.Partition]places.Place
		if a.format == output.JSON || r.with != (extras{}) {
			if found, err = Places(h, tick, r.method == byTracker && r.Tracked(h), r.with.outline); err != nil {
				return PartitionsTick{}, err
			}
		}
		described := describePartitions(h, tick, found)
		described.Method, described.Shape, described.Units = r.method, shape.String(), flows.meter.Units()
		if withFlow {
			err = flows.measure(tick, described.Partitions)
		}
		return described, err
	})
	if err != nil {
		return err
	}
	a.page = p
	if r.method == byAlphaCut {
		a.addNote("These partitions were made afresh by alpha-cut, so their ids do not carry from tick to tick.")
	} else {
		a.addNote("%s", r.note(h))
	}
	if r.with.flow && !withFlow {
		a.addNote(noVolumes)
	}
	if p != nil {
		a.json = Series[PartitionsTick]{a.About, *p, ticks}
	} else {
		a.json = struct {
			About
			PartitionsTick
		}{a.About, ticks[0]}
	}
	if a.format != output.JSON {
		a.addPartitionRows(h, ticks, r.with, flows.meter.Units())
	}
	return nil
}

// describePartitions describes the partitions and islands of a tick, but for their flows.
func describePartitions(h *store.History, tick tracker.Tick, found map[logical.Partition]places.Place) PartitionsTick {
	roads := h.RoadsAt(tick.Time)
	net := roads.Network()
	parts, islands := regions.Partitions(net, roads.Graph(), h.Settings(), tick.Levels, tick.Partitions())
	return PartitionsTick{Time: tick.Time, K: len(parts), Islands: newRegions(net, islands), Partitions: mapSlice(parts, func(r regions.Region) Partition {
		place := found[logical.Partition(r.ID)]
		gates := Gates{segmentIDs(net, place.Gates.In), segmentIDs(net, place.Gates.Out)}
		return Partition{Region: newRegion(net, r), Name: place.Name, Gates: gates, Outline: newOutline(place.Outline)}
	})}
}

// alphaCut joins the stored blocks by α-Cut. It computes the tracked k anew too.
func alphaCut(h *store.History, tick tracker.Tick, k int) (logical.Assignment, error) {
	k = cmp.Or(k, min(h.Settings().K, len(tick.Assignment.Blocks)))
	a, err := baseline.AlphaCutBlocks(h.RoadsAt(tick.Time).Graph(), tick.Levels, tick.Blocks, k)
	if err != nil {
		return a, param.Errorf("k", "at %s: %v", output.TimeIn(tick.Time, h.Zone()), err)
	}
	return a, nil
}
