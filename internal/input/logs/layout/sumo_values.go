package layout

import (
	"cmp"
	"math"
	"strconv"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// longestTravelTime, in seconds, is the most that the health checks take for plausible.
// SUMO gives an edge that barely moves up to 100,000.
const longestTravelTime = 6 * 60 * 60

// edgeRoad is what the network says of an edge. Zero means not known.
type edgeRoad struct {
	lanes  float64 // that carry motor traffic
	length float64 // metres
	speed  float64 // metres a second, when it is empty
}

func (e *edgeData) roadOf(id string) edgeRoad {
	if e.Network == nil {
		return edgeRoad{}
	}
	s, found := e.Network.Segment(id)
	if !found {
		return edgeRoad{}
	}
	return edgeRoad{float64(e.Network.Lanes[s]), e.Network.Lengths[s], e.Network.FreeSpeeds[s] / metresPerSecond}
}

// value returns an edge's value of one measure as text, which is blank if it has none.
func (e *edgeData) value(edge markup.Element, on edgeRoad, v Value) string {
	cell := edge.Get(v.Column)
	if cell == "" && v.Measure == road.Density && cmp.Or(e.Measure, road.Density) == road.Density {
		cell = edge.Get("density")
		if cell != "" && !e.allLanes {
			e.allLanes = true
			e.description.warnf("it has no laneDensity, so densities are of all lanes together")
		}
	}
	number := table.Number(cell)
	switch {
	case cell == "" && v.Measure != road.Volume && table.Number(edge.Get("sampledSeconds")) == 0:
		return emptyEdgeValue(v.Measure, on)
	case math.IsNaN(number):
	case v.Measure == road.Volume && table.Number(edge.Get("departed")) > 0:
		return formatValue(number + table.Number(edge.Get("departed"))) // entered counts only those from upstream
	case v.Measure == road.TravelTime && number > longestTravelTime:
		return formatValue(longestTravelTime)
	case v.Measure == road.Density && e.countedLanes(edge, on) > on.lanes:
		return formatValue(table.Number(edge.Get("density")) / on.lanes)
	case v.Measure == road.Occupancy && e.countedLanes(edge, on) > on.lanes:
		return formatValue(min(number*e.countedLanes(edge, on)/on.lanes, 100))
	}
	return cell
}

// emptyEdgeValue stands for a value that SUMO leaves out when an edge had no vehicles.
// Such an edge is known to be free, so it must not keep the level of an earlier queue.
func emptyEdgeValue(m road.Measure, on edgeRoad) string {
	switch {
	case m == road.Density || m == road.Occupancy:
		return "0"
	case m == road.Speed && on.speed > 0:
		return formatValue(on.speed)
	case m == road.TravelTime && on.speed > 0 && on.length > 0:
		return formatValue(on.length / on.speed)
	}
	return ""
}

// countedLanes returns the number of lanes over which SUMO has spread an edge's vehicles,
// which includes bike lanes and sidewalks. It returns 0 if that cannot be compared with the
// network's, and warns once if it is more.
func (e *edgeData) countedLanes(edge markup.Element, on edgeRoad) float64 {
	const leastDensity = 0.1 // below this, two decimals do not show the ratio
	perLane := table.Number(edge.Get("laneDensity"))
	lanes := math.Round(table.Number(edge.Get("density")) / perLane)
	if on.lanes == 0 || !(perLane >= leastDensity && lanes > 0) {
		return 0
	}
	if lanes > on.lanes && !e.otherLanes {
		e.otherLanes = true
		e.description.warnf("SUMO counts more lanes than the network has for motor traffic, as on edge %s; "+
			"density and occupancy are taken over the network's lanes", table.Quote(edge.Get("id")))
	}
	return lanes
}

func formatValue(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
