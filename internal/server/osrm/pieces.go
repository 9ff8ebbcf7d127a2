package osrm

import (
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

// piece is a straight part of a route. OSRM calls it a segment.
type piece struct {
	from, to        orb.Point
	nodes           [2]int64 // at the ends of the straight line; a piece may be only a part of that
	name            string
	enters          bool // it is the first on its segment
	metres, seconds float64
}

// cutRoute returns at least one piece, so that a line always has two points.
func cutRoute(net *road.Network, start route.Place, found route.Route) []piece {
	pieces, at := []piece(nil), start.Point
	for _, s := range found.Steps {
		cut := cutStep(net, s)
		if len(cut) == 0 { // it has no extent or no coordinates, but may take time
			cut = []piece{{from: at, to: at, name: net.Names[s.Segment], metres: s.Metres, seconds: s.Seconds}}
		}
		pieces, at = append(pieces, cut...), cut[len(cut)-1].to
	}
	if len(pieces) == 0 {
		return []piece{{from: at, to: at, name: net.Names[start.Segment]}}
	}
	return pieces
}

// cutStep divides a step's time and length among the straight lines that it covers.
func cutStep(net *road.Network, s route.Step) (pieces []piece) {
	distance := planar.Distance
	if net.Space == road.Degrees {
		distance = geo.Distance
	}
	line := net.AppendLine(nil, s.Segment)
	along := make([]float64, max(len(line), 1))
	for i := 1; i < len(line); i++ {
		along[i] = along[i-1] + distance(line[i-1], line[i])
	}
	first, last := s.From*along[len(along)-1], s.To*along[len(along)-1]
	for i := 1; i < len(line); i++ {
		from, to := max(first, along[i-1]), min(last, along[i])
		if from >= to {
			continue
		}
		point := func(at float64) orb.Point {
			a, b, t := line[i-1], line[i], (at-along[i-1])/(along[i]-along[i-1])
			return orb.Point{a[0]*(1-t) + b[0]*t, a[1]*(1-t) + b[1]*t}
		}
		share := (to - from) / (last - first)
		pieces = append(pieces, piece{
			from: point(from), to: point(to), name: net.Names[s.Segment], metres: share * s.Metres, seconds: share * s.Seconds,
			enters: len(pieces) == 0, nodes: [2]int64{nodeID(net, s.Segment, i-1, len(line)), nodeID(net, s.Segment, i, len(line))},
		})
	}
	return pieces
}

// nodeID returns the number of the i-th of a segment's points, or 0 if it has none.
func nodeID(net *road.Network, s road.Segment, i, points int) int64 {
	var text string
	switch {
	case len(net.OSMNodes) > 0 && len(net.OSMNodes[s]) == points:
		return net.OSMNodes[s][i]
	case i == 0:
		text = net.NodeIDs[net.From[s]]
	case i == points-1:
		text = net.NodeIDs[net.To[s]]
	}
	if id, err := strconv.ParseInt(text, 10, 64); err == nil {
		return id
	}
	return 0
}
