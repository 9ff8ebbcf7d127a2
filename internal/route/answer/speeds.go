package answer

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/tailback/tailback/internal/query/param"
	"github.com/tailback/tailback/internal/route"
	"github.com/tailback/tailback/road"
)

// WriteSpeeds writes a tick as OSRM's segment-speed file, and returns the number of
// lines. Each is from,to,km/h for two neighbouring OpenStreetMap nodes. Speeds are
// whole, as older versions of OSRM demand, and at least 1, since 0 closes a road.
// A segment whose level is unknown is left out, and so keeps OSRM's own speed.
func WriteSpeeds(w io.Writer, net *road.Network, c route.Conditions) (lines int, err error) {
	switch {
	case len(net.OSMNodes) == 0:
		return 0, param.Errorf("format", "osrm needs OpenStreetMap node ids, and this history's network was not read from OpenStreetMap")
	case c.Measure == road.Volume:
		return 0, param.Errorf("format", "osrm needs speeds, and this history's volumes say nothing of speed")
	}
	out := bufio.NewWriter(w)
	for s, level := range c.Levels {
		if !level.Known() {
			continue
		}
		kmh := max(math.Round(net.FreeSpeeds[s]*c.SpeedShare(road.Segment(s))), 1)
		for i, to := range net.OSMNodes[s][1:] {
			from := net.OSMNodes[s][i]
			if from < 0 || to < 0 {
				return lines, fmt.Errorf("segment %q has the node id %d, and OSRM reads no negative ids; renumber the map", net.SegmentIDs[s], min(from, to))
			}
			if _, err := fmt.Fprintf(out, "%d,%d,%.0f\n", from, to, kmh); err != nil {
				return lines, err
			}
			lines++
		}
	}
	return lines, out.Flush()
}
