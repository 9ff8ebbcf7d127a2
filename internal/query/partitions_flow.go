package query

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/places"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// MeanFlow is the mean flow and density of some segments at one tick. Each is null if no reading gives it.
type MeanFlow struct {
	Flow    *float64 `json:"flow"`
	Density *float64 `json:"density"`
	Counted int      `json:"counted"` // the segments whose volume is in the flow
}

func newMeanFlow(f *places.Flow) MeanFlow {
	known := func(mean float64) *float64 {
		if math.IsNaN(mean) {
			return nil
		}
		return new(math.Round(mean*100) / 100)
	}
	flow, density := f.Means()
	return MeanFlow{known(flow), known(density), f.Counted}
}

func (f MeanFlow) cells() []any {
	return []any{output.Optional(f.Flow), output.Optional(f.Density), f.Counted}
}

// meanFlowColumns names the cells of a MeanFlow. Only a table has units in its headings.
func meanFlowColumns(format output.Format, u places.Units) []string {
	if format != output.Table {
		u = places.Units{}
	}
	return []string{output.Heading("flow", u.Flow), output.Heading("density", u.Density), "counted"}
}

const noVolumes = "This history has no volumes, so flow and density are not known."

func hasVolumes(h *store.History) bool { return slices.Contains(h.Measures(), road.Volume) }

// newMeter returns the same meter for every tick of a history, so that all have the same units.
func newMeter(h *store.History) *places.Meter {
	return places.NewMeter(CurrentRoads(h).Network(), h.Settings(), h.Measures())
}

// flowReader finds the flows of regions, tick after tick. It decodes each chunk of the history
// once, and not once for each tick. Close it after use.
type flowReader struct {
	history *store.History
	meter   *places.Meter
	oneTick bool // only one will be asked for
	next    func() (store.ValueTick, error, bool)
	stop    func()
}

func (r *flowReader) close() {
	if r.stop != nil {
		r.stop()
	}
}

func (r *flowReader) valuesAt(t time.Time) (values.Set, error) {
	if r.oneTick {
		return r.history.ValuesAt(t, places.FlowMeasures...)
	}
	if r.next != nil {
		if tick, err, ok := r.next(); ok && (err != nil || tick.Time.Equal(t)) {
			return tick.Values, err
		}
	}
	r.close()
	_, last, _ := r.history.Span()
	r.next, r.stop = iter.Pull2(r.history.ValueTicks(t, last, places.FlowMeasures...))
	tick, err, _ := r.next()
	if err == nil && !tick.Time.Equal(t) {
		err = r.history.NoTick("is left at the start of the window") // it expired between the two reads
	}
	return tick.Values, err
}

// measure fills in the flow of each partition of a tick.
func (r *flowReader) measure(tick tracker.Tick, partitions []Partition) error {
	set, err := r.valuesAt(tick.Time)
	if err != nil {
		return err
	}
	net, statuses := r.history.RoadsAt(tick.Time).Network(), make([]health.Status, len(tick.Levels))
	for _, f := range tick.Faults {
		statuses[f.Segment] = f.Status
	}
	columns := places.NewColumns(set)
	for i, p := range partitions {
		var flow places.Flow
		for _, s := range p.members {
			r.meter.Add(&flow, net, s, statuses[s], columns.At(int(s)))
		}
		partitions[i].MeanFlow = newMeanFlow(&flow)
	}
	return nil
}
