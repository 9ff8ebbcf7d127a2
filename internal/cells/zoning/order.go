package zoning

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/road"
)

// inOrderOfID runs a method on the nodes sorted by id, shorter ids first so that
// 9 precedes 10. RP-1 and RP-2 break their many ties by a node's position. In their
// report that is the node's number, so it must not depend on the order of a file.
// The result is in the network's own order.
func inOrderOfID(net *road.Network, method func(*road.Network) (cells.Hierarchy, error)) (cells.Hierarchy, error) {
	order, place := make([]road.Node, net.NumNodes()), make([]road.Node, net.NumNodes())
	for v := range order {
		order[v] = road.Node(v)
	}
	slices.SortFunc(order, func(a, b road.Node) int {
		return cmp.Or(len(net.NodeIDs[a])-len(net.NodeIDs[b]), cmp.Compare(net.NodeIDs[a], net.NodeIDs[b]))
	})
	for i, v := range order {
		place[v] = road.Node(i)
	}
	h, err := method(&road.Network{
		Space: net.Space, NodeIDs: pick(net.NodeIDs, order), Points: pick(net.Points, order),
		SegmentIDs: net.SegmentIDs, From: pick(place, net.From), To: pick(place, net.To), Passages: net.Passages,
	})
	for l, level := range h {
		h[l] = pick(level, place)
	}
	return cells.NewHierarchy(h...), err
}

// pick returns the value of each of some nodes.
func pick[T any](byNode []T, nodes []road.Node) []T {
	picked := make([]T, len(nodes))
	for i, v := range nodes {
		picked[i] = byNode[v]
	}
	return picked
}
