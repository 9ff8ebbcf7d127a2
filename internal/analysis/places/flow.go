package places

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/health"
	"github.com/tailback/tailback/road"
	"github.com/tailback/tailback/tracker"
)

// FlowMeasures are those that flow and density are worked out from.
var FlowMeasures = []road.Measure{road.Volume, road.Density, road.Speed, road.TravelTime}

// Readings are a segment's stored values of FlowMeasures in one tick, or NaN.
type Readings [4]float64

// Columns are the stored values of FlowMeasures, for many segments or for many ticks.
type Columns [4][]float64

// NewColumns picks those measures. Any may be absent.
func NewColumns(stored map[road.Measure][]float64) (c Columns) {
	for i, m := range FlowMeasures {
		c[i] = stored[m]
	}
	return c
}

// At returns one row.
func (c *Columns) At(row int) (r Readings) {
	for i, column := range c {
		r[i] = math.NaN()
		if column != nil {
			r[i] = column[row]
		}
	}
	return r
}

// Units are those of a mean flow and a mean density.
type Units struct {
	Flow    string `json:"flow"`
	Density string `json:"density"`
}

// Meter turns the readings of segments into their mean flow and density.
type Meter struct {
	perLane     bool
	derives     bool     // a density from volume and speed has the unit of the result
	countHours  float64  // over which a volume is counted
	usualMetres float64  // the weight of a segment that has no length
	limits      Readings // the highest plausible reading of each of FlowMeasures
}

// NewMeter returns a meter for a history that has stored these measures. It works per lane
// if at least half of the segments of net have lanes, and then leaves out the others.
func NewMeter(net *road.Network, s tracker.Settings, stored []road.Measure) *Meter {
	var withLanes, withLength, metres float64
	for i, length := range net.Lengths {
		withLanes += float64(min(net.Lanes[i], 1))
		if length > 0 {
			withLength, metres = withLength+1, metres+length
		}
	}
	period := cmp.Or(s.CountPeriod, s.Interval)
	m := &Meter{perLane: 2*withLanes >= float64(net.NumSegments()), countHours: period.Hours(), usualMetres: cmp.Or(metres/max(withLength, 1), 1)}
	m.derives = m.perLane || !slices.Contains(stored, road.Density) // a measured density is always per lane
	for i, measure := range FlowMeasures {
		m.limits[i] = math.Inf(1)
		if !s.TrustDetectors {
			m.limits[i] = health.Options{Measure: measure, CountPeriod: period}.Limit()
		}
	}
	return m
}

// Units returns the units of the meter's means.
func (m *Meter) Units() Units {
	switch {
	case m.perLane:
		return Units{"veh/h/lane", "veh/km/lane"}
	case m.derives:
		return Units{"veh/h", "veh/km"}
	}
	return Units{"veh/h", "veh/km/lane"}
}

// Flow sums the readings of some segments in one tick. The zero value has none.
type Flow struct {
	Counted int // the segments whose volume is in it

	flow, flowWeight, density, densityWeight float64
}

// Add adds a segment to f, given its detector's status and its readings.
// A detector that is stuck or implausible in one measure is trusted in none.
func (m *Meter) Add(f *Flow, net *road.Network, s road.Segment, status health.Status, read Readings) {
	lanes := 1.0
	if m.perLane {
		lanes = float64(net.Lanes[s])
	}
	for i, limit := range m.limits {
		if read[i] > limit {
			return
		}
	}
	count, density, speed, seconds := read[0], read[1], read[2], read[3]
	if math.IsNaN(count) || lanes == 0 || status > health.Silent {
		return
	}
	flow, weight := count/m.countHours/lanes, cmp.Or(net.Lengths[s], m.usualMetres)*lanes
	f.Counted, f.flow, f.flowWeight = f.Counted+1, f.flow+flow*weight, f.flowWeight+weight
	if math.IsNaN(speed) && seconds > 0 {
		speed = 3.6 * net.Lengths[s] / seconds
	}
	if math.IsNaN(density) && m.derives && speed > 0 {
		density = flow / speed
	}
	if !math.IsNaN(density) {
		f.density, f.densityWeight = f.density+density*weight, f.densityWeight+weight
	}
}

// Means returns the mean flow and density, weighted by length and lanes. Each is NaN if no segment gave it.
func (f *Flow) Means() (flow, density float64) {
	return f.flow / f.flowWeight, f.density / f.densityWeight
}
