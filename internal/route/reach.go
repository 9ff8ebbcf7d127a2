package route

import (
	"github.com/tailback/tailback/internal/graph/strong"
	"github.com/tailback/tailback/road"
)

// largeComponent is the number of nodes from which a component is a road system of
// its own, and not a car park or a dead end. In a small network, more than a quarter
// of the nodes is enough. The value is a judgement that no measurement backs.
const largeComponent = 1000

// reachability says where the open roads lead, by their strongly connected components.
type reachability struct {
	component []int32           // by node
	size      []int             // by component: its number of nodes
	next      map[int32][]int32 // by component: those that an open segment leads to
}

func newReachability(net *road.Network, open func(road.Segment) bool) *reachability {
	r := &reachability{next: map[int32][]int32{}}
	r.component, r.size = strong.Components(net, open)
	for s := range road.Segment(net.NumSegments()) {
		if a, b := r.component[net.From[s]], r.component[net.To[s]]; a != b && open(s) {
			r.next[a] = append(r.next[a], b)
		}
	}
	return r
}

// isThroughRoad reports whether a road between two nodes can be both reached from much of
// the network and left for it.
func (r *reachability) isThroughRoad(from, to road.Node) bool {
	return r.component[from] == r.component[to] && r.size[r.component[from]] >= min(largeComponent, len(r.component)/4+1)
}

// reachableFrom returns a function that reports whether a node can be reached from start.
func (r *reachability) reachableFrom(start road.Node) func(road.Node) bool {
	seen := make([]bool, len(r.size))
	seen[r.component[start]] = true
	for queue := []int32{r.component[start]}; len(queue) > 0; queue = queue[1:] {
		for _, c := range r.next[queue[0]] {
			if !seen[c] {
				seen[c], queue = true, append(queue, c)
			}
		}
	}
	return func(node road.Node) bool { return seen[r.component[node]] }
}
