package query

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tailback/tailback/internal/analysis/corridor"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/road"
)

// CorridorAnswer is the JSON of a corridor. A figure is null if the data cannot give it.
type CorridorAnswer struct {
	About
	Page
	Name      string                  `json:"name"`
	Direction string                  `json:"direction"`
	Length    *float64                `json:"length_m"`
	FreeFlow  *float64                `json:"free_flow_s"`
	Coverage  float64                 `json:"coverage"` // the share of the road and the ticks that has readings
	Units     map[road.Measure]string `json:"units"`

	Segments    []CorridorSegment `json:"segments"`
	TravelTime  Reliability       `json:"travel_time"`
	ByTimeOfDay []TimeOfDay       `json:"by_time_of_day"`
	Ticks       []CorridorTick    `json:"ticks"`

	caveats string // the part of the note that is about the data
}

// CorridorSegment is one segment of a corridor.
type CorridorSegment struct {
	ID        string   `json:"id"`
	Road      string   `json:"road"`
	Cross     string   `json:"cross"`      // another road that meets it at its end
	Distance  *float64 `json:"distance_m"` // from the start of the corridor to its own
	Length    *float64 `json:"length_m"`
	FreeFlow  *float64 `json:"free_flow_s"`
	MeanSpeed *float64 `json:"mean_speed_kmh"` // its length over the mean time to cross it
	Coverage  float64  `json:"coverage"`
}

// CorridorTick is a corridor at one tick. The lists have an entry for each segment.
type CorridorTick struct {
	Time       time.Time                   `json:"time"`
	TravelTime *float64                    `json:"travel_time_s"`
	Unread     *float64                    `json:"unread"` // the share of that trip's way that had no reading
	Levels     []road.Level                `json:"levels,omitempty"`
	Values     map[road.Measure]numberList `json:"values,omitempty"`
}

// Reliability describes the travel times of some ticks.
type Reliability struct {
	Trips       int      `json:"trips"`
	Missing     int      `json:"missing"` // ticks without a travel time
	Mean        *float64 `json:"mean_s"`
	P50         *float64 `json:"p50_s"`
	P80         *float64 `json:"p80_s"`
	P95         *float64 `json:"p95_s"`
	TTI         *float64 `json:"tti"`
	PTI         *float64 `json:"pti"`
	BufferIndex *float64 `json:"buffer_index"`
}

// TimeOfDay is the trips that set out in one part of the day.
type TimeOfDay struct {
	Time string `json:"time"` // its start on the history's clock, as 16:15
	Reliability
}

// numberList has null for NaN in JSON.
type numberList []float64

// MarshalJSON writes a list.
func (l numberList) MarshalJSON() ([]byte, error) {
	b := append(make([]byte, 0, 8*len(l)+2), '[')
	for i, x := range l {
		if i > 0 {
			b = append(b, ',')
		}
		if math.IsNaN(x) {
			b = append(b, "null"...)
		} else {
			b = strconv.AppendFloat(b, x, 'f', -1, 64)
		}
	}
	return append(b, ']'), nil
}

// timeOfDayWidth is the part of the day whose trips are summed up together, as in 23 CFR 490.
const timeOfDayWidth = 15 * time.Minute

func (c *corridorReader) describe(a *answer) *CorridorAnswer {
	net, trips := c.path.net, c.follower.Trips
	found := &CorridorAnswer{Page: c.page, Direction: corridor.Direction(net, c.path.segments), Units: unitsOf(c.measures), Ticks: c.ticks}
	metres := math.NaN() // in a unit of the layout
	if c.layout.HasLengths {
		metres = 1
	}
	free := slices.Repeat([]float64{math.NaN()}, len(c.layout.Stretches))
	for j, t := range c.tracks {
		length, coverage := c.metres(j), float64(t.readings)/float64(len(c.ticks))
		free[t.position] = t.free
		found.Coverage += coverage * t.Size / c.layout.Size()
		found.Segments = append(found.Segments, CorridorSegment{
			ID: net.SegmentIDs[t.Segment], Road: net.Names[t.Segment], Cross: naming.CrossStreet(net, c.path.graph, t.Segment),
			Distance: figure(t.Start*metres, 1), Length: figure(length, 1), FreeFlow: figure(free[t.position], 2),
			MeanSpeed: figure(3.6*length*float64(t.timed)/t.seconds, 2), Coverage: *figure(coverage, 4),
		})
	}
	freeFlow := c.layout.Sum(free)
	found.Length, found.FreeFlow, found.Coverage = figure(c.layout.Size()*metres, 1), figure(freeFlow, 2), *figure(found.Coverage, 4)
	found.Name, found.TravelTime = corridorName(found), reliabilityOf(trips, freeFlow)
	for i, trip := range trips {
		if !math.IsNaN(trip.Seconds) {
			c.ticks[i].TravelTime, c.ticks[i].Unread = figure(trip.Seconds, 2), figure(trip.Unread, 4)
		}
	}
	for _, slot := range corridor.ByTimeOfDay(c.times(), timeOfDayWidth) {
		own := mapSlice(slot.Ticks, func(i int) corridor.Trip { return trips[i] })
		found.ByTimeOfDay = append(found.ByTimeOfDay, TimeOfDay{clockText(slot.Start), reliabilityOf(own, freeFlow)})
	}
	earlier := a.Note
	c.addNotes(found, a)
	found.About, found.caveats = a.About, strings.TrimPrefix(a.Note, earlier)
	return found
}

func (c *corridorReader) times() []time.Time {
	return mapSlice(c.ticks, func(t CorridorTick) time.Time { return t.Time })
}

func clockText(afterMidnight time.Duration) string {
	return time.Time{}.Add(afterMidnight).Format("15:04")
}

func reliabilityOf(trips []corridor.Trip, freeFlow float64) Reliability {
	s := corridor.Summarize(trips)
	return Reliability{
		Trips: s.Trips, Missing: s.Missing, Mean: figure(s.Mean, 2), P50: figure(s.P50, 2), P80: figure(s.P80, 2), P95: figure(s.P95, 2),
		TTI: figure(s.Mean/freeFlow, 3), PTI: figure(s.P95/freeFlow, 3), BufferIndex: figure((s.P95-s.Mean)/s.Mean, 3),
	}
}

// corridorName names the first road and the last, or without names the segments.
func corridorName(found *CorridorAnswer) string {
	roads := slices.DeleteFunc(mapSlice(found.Segments, func(s CorridorSegment) string { return s.Road }), func(name string) bool { return name == "" })
	first, last := found.Segments[0].ID, found.Segments[len(found.Segments)-1].ID
	switch {
	case len(roads) == 0 && len(found.Segments) == 1:
		return "Segment " + first
	case len(roads) == 0:
		return fmt.Sprintf("Segments %s to %s", first, last)
	case roads[0] != roads[len(roads)-1]:
		return strings.TrimSuffix(fmt.Sprintf("%s to %s, %s", roads[0], roads[len(roads)-1], found.Direction), ", ")
	case roads[len(roads)/2] != roads[0] && 2*len(slices.DeleteFunc(slices.Clone(roads), func(name string) bool { return name != roads[0] })) < len(roads):
		return fmt.Sprintf("%s by way of %s", roads[0], roads[len(roads)/2])
	case naming.Unsigned(roads[0]) != roads[0]:
		return roads[0]
	}
	return strings.TrimSpace(roads[0] + " " + found.Direction)
}
