// Package zoning cuts a network into cells for both the command line and HTTP. It
// reads the options, runs the chosen method, and writes the result.
package zoning

import (
	"cmp"
	"slices"

	"github.com/tailback/tailback/internal/cells"
	"github.com/tailback/tailback/road"
)

// Zoning is a network cut into cells. It never changes, so it is safe to share.
type Zoning struct {
	Options
	Levels []cells.Summary `json:"levels"`

	net       *road.Network
	hierarchy cells.Hierarchy
	bits      []string    // by node; only from Inertial
	numbers   []road.Node // likewise
}

// Cut cuts a network, with options that Parse gave.
func Cut(net *road.Network, o Options) (*Zoning, error) {
	z := &Zoning{Options: o, net: net}
	var err error
	switch o.Method {
	case Inertial:
		g := cells.NewGraph(net)
		bisection := cells.Bisect(g, o.MaxSize[0])
		z.hierarchy, z.bits = bisection.Levels(o.MaxSize), bisection.Bits()
		z.numbers = z.hierarchy.Renumber(g)
	case RP1, RP2:
		rp := cells.RP1
		if o.Method == RP2 {
			rp = cells.RP2
		}
		z.hierarchy, err = inOrderOfID(net, func(sorted *road.Network) (cells.Hierarchy, error) {
			return rp(sorted, o.MaxSize[0], *o.MinDensity)
		})
	case Louvain:
		z.hierarchy = cells.Louvain(cells.NewGraph(net))
	}
	if err != nil {
		return nil, err
	}
	z.Levels = cells.Summarize(net, z.hierarchy)
	return z, nil
}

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
