package cells

import "github.com/tailback/tailback/road"

// dissectDirections is fewer than for cells: an order is prepared at every start,
// and more directions shorten its searches very little.
const dissectDirections = 4

// Dissect orders the nodes by nested dissection: the nodes along an inertial-flow
// cut come last, after the pieces that they separate, each ordered in the same way.
// A contraction hierarchy on this order has few shortcuts whatever the costs.
func Dissect(g *Graph) []road.Node {
	c := newCutter(dissectDirections)
	var dissect func(parts []*Graph, order []road.Node)
	dissect = func(parts []*Graph, order []road.Node) {
		shares := make([][]road.Node, len(parts))
		for i, part := range parts {
			shares[i], order = order[:part.Len()], order[part.Len():]
		}
		eachPart(parts, func(i int, part *Graph) {
			order := shares[i]
			if part.Len() <= 2 {
				for v, node := range part.nodes {
					order[v] = road.Node(node)
				}
				return
			}
			sides := c.cut(part)
			separator := part.separator(sides)
			rest := len(order) - len(separator)
			for j, v := range separator {
				order[rest+j], sides[v] = road.Node(part.nodes[v]), dropped
			}
			dissect(part.split(sides), order[:rest])
		})
	}
	order := make([]road.Node, g.Len())
	dissect(g.split(nil), order)
	return order
}

// separator returns the ends of the cut links on the side that has fewer of
// them, or else on the larger side.
func (g *Graph) separator(sides []side) []int32 {
	var ends [2][]int32
	var sizes [2]int
	for v, own := range sides {
		sizes[own]++
		for _, u := range g.neighbors(int32(v)) {
			if sides[u] != own {
				ends[own] = append(ends[own], int32(v))
				break
			}
		}
	}
	if l, r := len(ends[left]), len(ends[right]); l < r || l == r && sizes[left] >= sizes[right] {
		return ends[left]
	}
	return ends[right]
}
