// Package strong finds the strongly connected components of a road network: the
// largest sets of nodes in which traffic can get from each node to every other.
package strong

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Components returns the component of each node, numbered from 0 without gaps, and
// the number of nodes in each component. Only the open segments count.
//
// It uses Kosaraju's algorithm. One depth-first search orders the nodes by when it
// finishes them. A second runs against the traffic, from the last node finished to
// the first, and each time reaches exactly one new component.
func Components(net *road.Network, open func(road.Segment) bool) (component []int32, sizes []int) {
	forward, finished := newSearch(net, net.From, net.To, open), make([]road.Node, 0, net.NumNodes())
	for node := range road.Node(net.NumNodes()) {
		finished = forward.visit(node, finished)
	}
	backward := newSearch(net, net.To, net.From, open)
	component = make([]int32, net.NumNodes())
	var members []road.Node
	for _, node := range slices.Backward(finished) {
		members = backward.visit(node, members[:0])
		for _, member := range members {
			component[member] = int32(len(sizes))
		}
		if len(members) > 0 {
			sizes = append(sizes, len(members))
		}
	}
	return component, sizes
}

const noSegment road.Segment = -1

// search is a depth-first search that visits each node once, however often it is
// started. It keeps its own stack, because a road can be very many nodes long.
type search struct {
	first []road.Segment // by node: its first open segment not yet followed
	next  []road.Segment // by segment: the next open one with the same tail
	heads []road.Node    // by segment
	seen  []bool         // by node
	stack []road.Node
}

func newSearch(net *road.Network, tails, heads []road.Node, open func(road.Segment) bool) *search {
	n := net.NumNodes()
	s := &search{first: slices.Repeat([]road.Segment{noSegment}, n), next: make([]road.Segment, len(tails)), heads: heads, seen: make([]bool, n)}
	for segment := range road.Segment(len(tails)) {
		if open(segment) {
			s.next[segment], s.first[tails[segment]] = s.first[tails[segment]], segment
		}
	}
	return s
}

// visit appends the unseen nodes that start leads to, in the order they are finished.
func (s *search) visit(start road.Node, finished []road.Node) []road.Node {
	if !s.seen[start] {
		s.seen[start], s.stack = true, append(s.stack, start)
	}
	for len(s.stack) > 0 {
		node := s.stack[len(s.stack)-1]
		segment := s.first[node]
		if segment == noSegment {
			finished, s.stack = append(finished, node), s.stack[:len(s.stack)-1]
			continue
		}
		s.first[node] = s.next[segment]
		if head := s.heads[segment]; !s.seen[head] {
			s.seen[head], s.stack = true, append(s.stack, head)
		}
	}
	return finished
}
