package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/store"
)

// ErrNoPartition is wrapped by the error for an id that a tick lacks.
var ErrNoPartition = errors.New("no partition")

// Flow asks for the macroscopic fundamental diagram of one partition.
var Flow = &Question{
	Name:     "flow",
	Route:    "flow",
	Argument: "ID",
	Short:    "Show one partition's mean flow and density over time",
	Long: `Show one partition's mean flow and density over time: the points of its macroscopic
fundamental diagram. The area stays fixed: it is the segments that the partition has
at --at, or else at the end of the window. Unless a window is given, the answer
covers the day up to that tick.`,
	Example: `  tailback query flow 3 --data history --format csv
  tailback query flow 3 --data history --at 2026-03-02T08:00 --from 2026-03-02 --through 2026-03-06`,
	newRequest: func(id string) request { return &flowRequest{id: id} },
}

type flowRequest struct {
	selection
	Division
	id string
}

func (r *flowRequest) parameters() param.List {
	list := append(r.selection.parameters(), r.Parameters()...)
	list[list.Index("at")] = TimeParameter(&r.at, "at", "take the partition's segments from the latest tick at or before this `time`")
	return list
}

// flowLimit counts only the segments of the partition. It is round, and was not tuned.
var flowLimit = pageLimit{20_000, 20_000_000}

// segmentsAtOnce is how many segments are read together. It bounds the memory: a chunk of 256
// ticks then decodes to about 30 MB.
const segmentsAtOnce = 2048

// FlowSeries is a fixed area through time.
type FlowSeries struct {
	Partition uint32       `json:"partition"`
	Name      string       `json:"name"`
	At        time.Time    `json:"at"` // the tick at which it had these segments
	Size      int          `json:"size"`
	Units     places.Units `json:"units"`
	Series[FlowTick]
}

// FlowTick is one point of a macroscopic fundamental diagram.
type FlowTick struct {
	Time time.Time `json:"time"`
	MeanFlow
}

func (r *flowRequest) answer(ctx context.Context, h *store.History, a *answer) error {
	at, found, err := r.find(h, a)
	if err != nil {
		return err
	}
	maxTicks := flowLimit.maxTicksOf(found.Size)
	if !r.Given() {
		r.Window = latestWindow(h, at, min(maxTicks, max(int(24*time.Hour/h.Settings().Interval), 1)), a)
	}
	p, err := r.page(h, maxTicks)
	if err != nil {
		return err
	}
	meter, ticks := newMeter(h), []FlowTick{}
	if hasVolumes(h) {
		ticks, err = r.readFlows(ctx, h, meter, found.Segments, p)
	} else {
		a.addNote(noVolumes)
	}
	a.page, a.net = &p, h.RoadsAt(at).Network()
	a.json = FlowSeries{found.ID, found.Name, at, found.Size, meter.Units(), Series[FlowTick]{a.About, p, ticks}}
	a.rows.Title = fmt.Sprintf("Partition %d, %s: the %s that it had at %s", found.ID, output.Printable(found.Name), counted(found.Size, "segment"), output.Time(at))
	a.rows.Columns = append([]string{"time", "partition"}, meanFlowColumns(a.format, meter.Units())...)
	for _, t := range ticks {
		a.addAreaRow(found.Outline.area(), append([]any{t.Time, decimal(found.ID)}, t.cells()...)...)
	}
	return err
}

// find returns the partition, and the time of the tick that it is taken from.
func (r *flowRequest) find(h *store.History, a *answer) (time.Time, Partition, error) {
	at := r.at
	if at == "" && r.Given() {
		_, to, err := r.Times(h)
		if err != nil {
			return to, Partition{}, err
		}
		at = output.Time(to.UTC())
	}
	tick, err := TickAt(h, at)
	if err == nil {
		tick, err = r.Apply(h, tick)
	}
	if err != nil {
		return tick.Time, Partition{}, err
	}
	found, err := Places(h, tick, r.Tracked(h), a.format == output.GeoJSON)
	if err != nil {
		return tick.Time, Partition{}, err
	}
	a.addNote("%s", r.note(h))
	var ids []string
	for _, p := range describePartitions(h, tick, found).Partitions {
		if decimal(p.ID) == r.id {
			return tick.Time, p, nil
		}
		ids = append(ids, decimal(p.ID))
	}
	return tick.Time, Partition{}, fmt.Errorf("%w %q at %s, which has %v; name another tick with --at", ErrNoPartition, r.id, output.Time(tick.Time), ids[:min(len(ids), 30)])
}

// readFlows returns the flow of the segments with these ids at each tick of a page.
func (r *flowRequest) readFlows(ctx context.Context, h *store.History, meter *places.Meter, ids []string, p Page) ([]FlowTick, error) {
	flows := map[int64]*places.Flow{} // by Unix milliseconds
	for batch := range slices.Chunk(ids, segmentsAtOnce) {
		for part, err := range h.Series(batch, p.From, p.To) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			sums := mapSlice(part.Times, func(t time.Time) *places.Flow {
				flows[t.UnixMilli()] = cmp.Or(flows[t.UnixMilli()], new(places.Flow))
				return flows[t.UnixMilli()]
			})
			for _, series := range part.Segments {
				if series == nil {
					continue
				}
				columns := places.NewColumns(series.Values)
				for i, sum := range sums {
					meter.Add(sum, part.Roads.Network(), series.Segment, series.Faults[i], columns.At(i))
				}
			}
		}
	}
	ticks := []FlowTick{}
	for _, ms := range slices.Sorted(maps.Keys(flows)) {
		if t := time.UnixMilli(ms).In(h.Zone()); r.Filter.Includes(t) {
			ticks = append(ticks, FlowTick{t, newMeanFlow(flows[ms])})
		}
	}
	return ticks, nil
}
