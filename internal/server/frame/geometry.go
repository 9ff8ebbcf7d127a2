// Package frame packs a history for drawing: the geometry once for each version of
// the network, a few bytes a segment for each tick, and a summary of many ticks for
// a chart. A frame names a segment by its position in the geometry of its version.
package frame

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// Geometry is all that a map needs of a network, as columns.
type Geometry struct {
	Version   int            `json:"version"`
	Space     string         `json:"space"`
	IDs       []string       `json:"ids"`
	Names     []string       `json:"names"` // distinct
	Name      []int          `json:"name"`  // by segment: its index in Names
	Length    []float64      `json:"length"`
	FreeSpeed []float64      `json:"free_speed"`
	Start     []int          `json:"start"`           // segment s has the points from Start[s] up to Start[s+1]
	Points    []float64      `json:"points"`          // x and y in turn
	Joins     []road.Segment `json:"joins,omitempty"` // as [Joins] returns them
}

var spaces = map[road.Space]string{road.Unplaced: "none", road.Degrees: "degrees", road.Projected: "projected"}

// NewGeometry describes a version of a network, to about a tenth of a metre.
func NewGeometry(net *road.Network, version int) Geometry {
	n := net.NumSegments()
	g := Geometry{
		Version: version, Space: spaces[net.Space], IDs: net.SegmentIDs, Names: []string{}, Name: make([]int, n),
		Length: make([]float64, n), FreeSpeed: make([]float64, n), Start: make([]int, n+1), Points: []float64{},
	}
	indexes := map[string]int{}
	var line orb.LineString
	for s := range road.Segment(n) {
		index, seen := indexes[net.Names[s]]
		if !seen {
			index = len(g.Names)
			indexes[net.Names[s]], g.Names = index, append(g.Names, net.Names[s])
		}
		g.Name[s], g.Length[s], g.FreeSpeed[s] = index, round(net.Lengths[s], 10), round(net.FreeSpeeds[s], 10)
		line = net.AppendLine(line[:0], s)
		for _, p := range line {
			if net.Space == road.Degrees { // a projection's unit is not known, so its digits all stay
				p = orb.Point{round(p[0], 1e6), round(p[1], 1e6)}
			}
			g.Points = append(g.Points, p[0], p[1])
		}
		g.Start[s+1] = len(g.Points) / 2
	}
	return g
}

func round(x, parts float64) float64 { return math.Round(x*parts) / parts }
