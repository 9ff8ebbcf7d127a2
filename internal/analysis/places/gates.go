package places

import (
	"slices"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// Gates are the segments just outside a partition, in rising order. One may be in both lists.
type Gates struct {
	In  []road.Segment // traffic enters the partition from these
	Out []road.Segment // traffic leaves it for these
}

// findGates returns the gates of each partition that has any, given the partition of every segment.
func findGates(g *road.Graph, partitions []logical.Partition) map[logical.Partition]Gates {
	all := map[logical.Partition]Gates{}
	for s := range road.Segment(len(partitions)) {
		for _, u := range g.Adjacent(s) {
			p := partitions[u]
			if p == partitions[s] || p == logical.Island {
				continue
			}
			gates := all[p]
			gates.In, gates.Out = appendIfLeads(gates.In, s, g.Next(s), u), appendIfLeads(gates.Out, s, g.Next(u), s)
			all[p] = gates
		}
	}
	return all
}

// appendIfLeads appends gate, unless it is the last already, if next includes to.
func appendIfLeads(gates []road.Segment, gate road.Segment, next []road.Segment, to road.Segment) []road.Segment {
	if slices.Contains(next, to) && (len(gates) == 0 || gates[len(gates)-1] != gate) {
		return append(gates, gate)
	}
	return gates
}
