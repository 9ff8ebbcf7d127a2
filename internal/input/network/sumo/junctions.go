package sumo

import (
	"math"

	"github.com/tailback/tailback/internal/input/markup"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// crossings gathers the ways across junctions. An edge stops at the rim of its junction,
// and internal lanes lead from there to the next edge.
type crossings struct {
	lanes       map[string]float64 // the length of each internal lane that carries traffic
	next        map[string]string  // the internal lane that follows another, where a turn has two
	connections []connection
}

// connection leads from one edge to another, starting with an internal lane.
type connection struct{ from, to, via string }

func (c *crossings) addLane(e markup.Element) {
	if length := table.Number(e.Get("length")); length >= 0 && !math.IsInf(length, 0) {
		c.lanes[e.Get("id")] = length
	}
}

func (c *crossings) addConnection(e markup.Element) {
	from, via := e.Get("from"), e.Get("via")
	lane := from + "_" + e.Get("fromLane")
	_, internal := c.lanes[lane]
	switch {
	case via == "":
	case internal:
		c.next[lane] = via
	case e.Get("dir") != "t" && e.Get("dir") != "T": // few routes turn round
		c.connections = append(c.connections, connection{from, e.Get("to"), via})
	}
}

// lengths returns each segment's share of its two junctions: half of the mean way in, and
// half of the mean way out. It returns nil if the network has no internal lanes.
func (c *crossings) lengths(net *road.Network) []float64 {
	type mean struct{ sum, count float64 }
	var ends [][2]mean // by segment: at its start and at its end
	for _, way := range c.connections {
		from, knownFrom := net.Segment(way.from)
		to, knownTo := net.Segment(way.to)
		length, open := c.lanes[way.via]
		if !knownFrom || !knownTo || !open {
			continue
		}
		if ends == nil {
			ends = make([][2]mean, net.NumSegments())
		}
		length += c.lanes[c.next[way.via]]
		for _, m := range []*mean{&ends[to][0], &ends[from][1]} {
			m.sum, m.count = m.sum+length, m.count+1
		}
	}
	var lengths []float64
	for _, both := range ends {
		share := (both[0].sum/max(both[0].count, 1) + both[1].sum/max(both[1].count, 1)) / 2
		lengths = append(lengths, math.Round(min(share, math.MaxFloat32)*100)/100)
	}
	return lengths
}
