package store

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/road"
)

// CheckNetwork returns nil if net is the stored network, and otherwise names
// the first difference.
func (h *History) CheckNetwork(net *road.Network) error {
	for _, compare := range []func(stored, given *road.Network) string{compareIDs, compareSegments, compareRest} {
		if difference := compare(h.Network(), net); difference != "" {
			return fmt.Errorf("the network is not the one in %s: %s; leave out --network, or choose another --data folder",
				h.file.path, difference)
		}
	}
	return nil
}

func compareIDs(stored, given *road.Network) string {
	if slices.Equal(stored.SegmentIDs, given.SegmentIDs) {
		return ""
	}
	sizes := fmt.Sprintf("(%d segments given, %d stored)", given.NumSegments(), stored.NumSegments())
	for _, id := range given.SegmentIDs {
		if _, ok := stored.Segment(id); !ok {
			return fmt.Sprintf("segment %q is new %s", id, sizes)
		}
	}
	for _, id := range stored.SegmentIDs {
		if _, ok := given.Segment(id); !ok {
			return fmt.Sprintf("segment %q is missing %s", id, sizes)
		}
	}
	return "its segments come in another order"
}

func compareSegments(stored, given *road.Network) string {
	var was, is orb.LineString
	for s := range road.Segment(stored.NumSegments()) {
		was, is = stored.AppendLine(was[:0], s), given.AppendLine(is[:0], s)
		var difference string
		switch {
		case ends(stored, s) != ends(given, s):
			difference = fmt.Sprintf("joins nodes %q, not %q", ends(given, s), ends(stored, s))
		case stored.Lengths[s] != given.Lengths[s]:
			difference = fmt.Sprintf("is %v m long, not %v", given.Lengths[s], stored.Lengths[s])
		case stored.FreeSpeeds[s] != given.FreeSpeeds[s]:
			difference = fmt.Sprintf("has a free speed of %v km/h, not %v", given.FreeSpeeds[s], stored.FreeSpeeds[s])
		case stored.Lanes[s] != given.Lanes[s]:
			difference = fmt.Sprintf("has %d lanes, not %d", given.Lanes[s], stored.Lanes[s])
		case stored.Names[s] != given.Names[s]:
			difference = fmt.Sprintf("is named %q, not %q", given.Names[s], stored.Names[s])
		case !was.Equal(is):
			difference = "has other coordinates"
		default:
			continue
		}
		return fmt.Sprintf("segment %q %s", stored.SegmentIDs[s], difference)
	}
	return ""
}

func ends(n *road.Network, s road.Segment) [2]string {
	return [2]string{n.NodeIDs[n.From[s]], n.NodeIDs[n.To[s]]}
}

func compareRest(stored, given *road.Network) string {
	switch {
	case stored.Space != given.Space:
		return "its coordinates are of another kind"
	case !slices.Equal(stored.Passages, given.Passages):
		return "traffic passes between other segments"
	case !slices.Equal(stored.Costs, given.Costs):
		return "its segments have other costs"
	case !slices.EqualFunc(stored.OSMNodes, given.OSMNodes, slices.Equal):
		return "its segments pass other OpenStreetMap nodes"
	}
	return ""
}
