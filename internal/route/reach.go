package route

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// townSize is the number of nodes from which a component is a road system in its
// own right. In a small network, more than a quarter of the nodes will do.
const townSize = 1000

// reach says where the open roads lead, by their strongly connected components.
type reach struct {
	component []int32 // by node
	size      []int   // by component
	next      map[int32][]int32
}

func newReach(net *road.Network, open func(road.Segment) bool) *reach {
	r := &reach{component: slices.Repeat([]int32{-1}, net.NumNodes()), next: map[int32][]int32{}}
	// Kosaraju: against the arrows, the last node to be finished reaches only its own.
	var finished []road.Node
	forward := newWalk(net, net.From, net.To, open)
	for node := range road.Node(net.NumNodes()) {
		finished = forward.from(node, finished)
	}
	backward := newWalk(net, net.To, net.From, open)
	var members []road.Node
	for _, node := range slices.Backward(finished) {
		if members = backward.from(node, members[:0]); len(members) > 0 {
			for _, member := range members {
				r.component[member] = int32(len(r.size))
			}
			r.size = append(r.size, len(members))
		}
	}
	for s := range road.Segment(net.NumSegments()) {
		if a, b := r.component[net.From[s]], r.component[net.To[s]]; a != b && open(s) {
			r.next[a] = append(r.next[a], b)
		}
	}
	return r
}

// through reports whether a road between two nodes can be both reached from much of
// the network and left for it.
func (r *reach) through(from, to road.Node) bool {
	return r.component[from] == r.component[to] && r.size[r.component[from]] >= min(townSize, len(r.component)/4+1)
}

// beyond returns a test of whether a node can be reached from start.
func (r *reach) beyond(start road.Node) func(road.Node) bool {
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

// walk is a depth-first search that visits each node once, over all its starts.
type walk struct {
	first []road.Segment // by node: its first segment not yet followed
	after []road.Segment // by segment: the next with the same tail
	heads []road.Node
	seen  []bool
}

func newWalk(net *road.Network, tails, heads []road.Node, open func(road.Segment) bool) *walk {
	w := &walk{slices.Repeat([]road.Segment{NoSegment}, net.NumNodes()), make([]road.Segment, len(tails)), heads, make([]bool, net.NumNodes())}
	for s := range road.Segment(len(tails)) {
		if open(s) {
			w.after[s], w.first[tails[s]] = w.first[tails[s]], s
		}
	}
	return w
}

// from appends the new nodes that start leads to, in the order they are finished.
func (w *walk) from(start road.Node, finished []road.Node) []road.Node {
	if w.seen[start] {
		return finished
	}
	w.seen[start] = true
	for stack := []road.Node{start}; len(stack) > 0; {
		node := stack[len(stack)-1]
		s := w.first[node]
		if s == NoSegment {
			finished, stack = append(finished, node), stack[:len(stack)-1]
			continue
		}
		w.first[node] = w.after[s]
		if head := w.heads[s]; !w.seen[head] {
			w.seen[head], stack = true, append(stack, head)
		}
	}
	return finished
}
