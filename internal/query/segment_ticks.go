package query

import (
	"cmp"
	"context"
	"math"
	"strconv"
	"time"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/internal/analysis/values"
	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// SegmentTick is one segment at one tick.
type SegmentTick struct {
	Time      time.Time  `json:"time"`
	Level     road.Level `json:"level"`
	Congested bool       `json:"congested"`
	Block     road.Block `json:"block"`
	Membership
	Jam     *logical.JamID `json:"jam"` // null if it is in none
	Health  string         `json:"health"`
	Reading string         `json:"reading"`
	Values  *TickValues    `json:"values"`  // null if the tick has levels only
	Typical *Typical       `json:"typical"` // of the history's measure; null with too little history

	roads   *store.Roads
	segment road.Segment
}

func (t *SegmentTick) road() string { return t.roads.Network().Names[t.segment] }

// What became of a tick's reading of the measure that levels come from.
const (
	readingUsed      = "read"
	readingWithheld  = "withheld"   // by the health checks
	readingHeldOver  = "held-over"  // there was none, and the level is that of an earlier tick
	readingNone      = "none"       // there was none, and the level is unknown
	readingNotStored = "not-stored" // the tick has levels only
)

// TickValues is one segment's value of each of some measures, or NaN. In JSON it is an
// object with a number or null for each.
type TickValues struct {
	measures []road.Measure
	values   []float64
}

// MarshalJSON keeps the measures in order.
func (v *TickValues) MarshalJSON() ([]byte, error) {
	b := append(make([]byte, 0, 32*len(v.values)+2), '{')
	for i, value := range v.values {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(append(append(b, '"'), v.measures[i]...), '"', ':')
		if math.IsNaN(value) {
			b = append(b, "null"...)
		} else {
			b = strconv.AppendFloat(b, value, 'f', -1, 64)
		}
	}
	return append(b, '}'), nil
}

// readSegment returns those ticks of a page whose network has the segment.
func readSegment(ctx context.Context, h *store.History, id string, p Page, measures []road.Measure) ([]SegmentTick, error) {
	settings, period, ticks := h.Settings(), countPeriod(h), []SegmentTick{}
	for part, err := range h.Series([]string{id}, p.From, p.To) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		series, net := part.Segments[0], part.Roads.Network()
		if series == nil {
			continue
		}
		for i, at := range part.Times {
			stored := func(m road.Measure) float64 {
				if series.Values[m] == nil {
					return math.NaN()
				}
				return series.Values[m][i]
			}
			shown := func(m road.Measure) float64 { return values.Shown(m, stored, period, net.Lanes[series.Segment]) }
			level, status := series.Levels[i], statusOf(series.Faults[i], series.Levels[i], part.Measured[i], net.NumSegments())
			t := SegmentTick{
				Time: at, Level: level, Congested: settings.Congested(level), Block: series.Blocks[i],
				Membership: membershipOf(part.Roads.Graph, series.Segment, series.Partitions[i]),
				Health:     status.String(), Reading: readingNotStored, roads: part.Roads, segment: series.Segment,
			}
			if series.Jams[i] != 0 {
				t.Jam = &series.Jams[i]
			}
			if part.HasValues[i] {
				t.Reading, t.Values = readingOf(shown(settings.Measure), level, status), &TickValues{measures, mapSlice(measures, shown)}
			}
			ticks = append(ticks, t)
		}
	}
	return ticks, nil
}

// statusOf returns a segment's status as Health gives it for that tick.
func statusOf(fault health.Status, level road.Level, measured, segments int) health.Status {
	switch {
	case fault.Failed():
		return fault
	case level.Known():
		return health.OK
	case health.NoReadingMeansBroken(measured, segments):
		return health.Silent
	default:
		return health.Unheard
	}
}

func readingOf(value float64, level road.Level, status health.Status) string {
	switch read := !math.IsNaN(value); {
	case read && (status == health.Stuck || status == health.Implausible):
		return readingWithheld
	case read:
		return readingUsed
	case level.Known():
		return readingHeldOver
	default:
		return readingNone
	}
}

// repartition gives ticks their partitions for another k, which needs each tick whole.
func repartition(ctx context.Context, h *store.History, ticks []SegmentTick, d *Division) error {
	if len(ticks) == 0 {
		return nil
	}
	for tick, err := range h.Ticks(ticks[0].Time, ticks[len(ticks)-1].Time) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if t := &ticks[0]; t.Time.Equal(tick.Time) {
			divided, err := d.Apply(h, tick)
			if err != nil {
				return err
			}
			t.Block = divided.Blocks[t.segment]
			t.Membership, ticks = membershipOf(t.roads.Graph, t.segment, divided.Assignment.Of(t.Block)), ticks[1:]
		}
	}
	if len(ticks) > 0 {
		return h.NoTick("is left at the start of the window") // it expired between the two reads
	}
	return nil
}

// addSegmentRows adds columns for the reading and the values only if there are measures.
func (a *answer) addSegmentRows(id string, ticks []SegmentTick, measures []road.Measure) {
	a.rows.Columns = []string{"time", "segment", "level", "congested", "block", "partition", "jam", "health", "road"}
	if len(measures) > 0 {
		a.rows.Columns = append(a.rows.Columns, "reading")
	}
	for _, m := range measures {
		heading := string(m)
		if a.format == output.Table {
			heading = output.Heading(heading, values.Unit(m))
		}
		a.rows.Columns = append(a.rows.Columns, heading)
	}
	for _, t := range ticks {
		cells := make([]any, max(len(a.rows.Columns), 10))
		own := copy(cells, []any{t.Time, id, t.Level, a.congestedCell(t.Level, t.Congested), t.Block, t.label(), output.Optional(t.Jam), t.Health, t.road(), t.Reading})
		for i := 0; t.Values != nil && i < len(measures); i++ {
			cells[own+i] = a.valueCell(t.Values.values[i])
		}
		a.net = t.roads.Network()
		a.addRow([]road.Segment{t.segment}, cells[:len(a.rows.Columns)]...)
	}
}

// valueCell is empty for NaN.
func (a *answer) valueCell(value float64) any {
	switch {
	case math.IsNaN(value):
		return nil
	case a.format == output.Table:
		return output.Brief(value)
	default:
		return value
	}
}
