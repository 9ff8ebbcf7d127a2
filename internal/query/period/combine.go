package period

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// combine returns the last of these versions with the removed segments of the others
// appended, and the number in it of each segment of each version. The network has no
// Costs and no OSMNodes, which only routing needs.
func combine(versions []*store.Roads) (*road.Network, map[*store.Roads][]road.Segment) {
	space := versions[len(versions)-1].Network().Space
	c := combiner{net: &road.Network{Space: space}, nodes: map[nodeKey]road.Node{}, segments: map[string]road.Segment{}}
	numbers := map[*store.Roads][]road.Segment{}
	for _, version := range slices.Backward(versions) {
		numbers[version] = c.add(version)
	}
	return c.net, numbers
}

type combiner struct {
	net      *road.Network
	nodes    map[nodeKey]road.Node
	segments map[string]road.Segment
}

// nodeKey makes two nodes of one id that lay in different places. So a removed segment
// is drawn where it was, even if the nodes have since been moved or numbered afresh.
type nodeKey struct {
	id string
	at orb.Point // zero without coordinates
}

// add appends the segments of a version that no later one has.
func (c *combiner) add(version *store.Roads) []road.Segment {
	from, firstNew := version.Network(), road.Segment(c.net.NumSegments())
	numbers := make([]road.Segment, from.NumSegments())
	for s, id := range from.SegmentIDs {
		if _, known := c.segments[id]; !known {
			c.addSegment(from, road.Segment(s))
		}
		numbers[s] = c.segments[id]
	}
	// Where the nodes no longer join an appended segment to its neighbours, passages do.
	for s, number := range numbers {
		for _, next := range version.Graph().Next(road.Segment(s)) {
			if max(number, numbers[next]) >= firstNew && c.net.To[number] != c.net.From[numbers[next]] {
				c.net.Passages = append(c.net.Passages, [2]road.Segment{number, numbers[next]})
			}
		}
	}
	return numbers
}

func (c *combiner) addSegment(from *road.Network, s road.Segment) {
	n := c.net
	c.segments[from.SegmentIDs[s]] = road.Segment(n.NumSegments())
	n.SegmentIDs, n.Names = append(n.SegmentIDs, from.SegmentIDs[s]), append(n.Names, from.Names[s])
	n.From, n.To = append(n.From, c.node(from, from.From[s])), append(n.To, c.node(from, from.To[s]))
	n.Lengths, n.FreeSpeeds = append(n.Lengths, from.Lengths[s]), append(n.FreeSpeeds, from.FreeSpeeds[s])
	n.Lanes = append(n.Lanes, from.Lanes[s])
	var bends orb.LineString
	if len(from.Bends) > 0 {
		bends = from.Bends[s]
	}
	n.Bends = append(n.Bends, bends)
}

// node drops coordinates that are of another kind than those of the last version.
func (c *combiner) node(from *road.Network, node road.Node) road.Node {
	key, at := nodeKey{id: from.NodeIDs[node]}, road.Nowhere()
	if from.Space == c.net.Space && road.Placed(from.Points[node]) {
		key.at, at = from.Points[node], from.Points[node]
	}
	if _, known := c.nodes[key]; !known {
		c.nodes[key] = road.Node(c.net.NumNodes())
		c.net.NodeIDs, c.net.Points = append(c.net.NodeIDs, key.id), append(c.net.Points, at)
	}
	return c.nodes[key]
}
