package baseline

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

// Ward clusters one tick afresh. From single segments, it always merges the two
// adjacent clusters that raise the squared error least, until k remain or each
// is a whole component. It returns the cluster of every segment, numbered from 0.
//
// The queue holds one entry a cluster. Every adjacent pair costs at least the key
// of whichever of the two was priced last, so an entry that is still true when it
// reaches the front is the cheapest merge of all.
func Ward(g *road.Graph, levels road.Levels, k int) []int32 {
	w := newWardForest(g, levels)
	queue := make(minheap.Heap, 0, g.Len())
	offer := func(a int32) {
		if price, ok := w.price(a); ok {
			queue.Push(price, a)
		}
	}
	for a := range int32(g.Len()) {
		offer(a)
	}
	for count := g.Len(); count > k && len(queue) > 0; {
		a := queue.Pop().ID
		if w.parent[a] != a {
			continue
		}
		if c := &w.clusters[a]; w.parent[c.partner] == c.partner && w.clusters[c.partner].tally.Size == c.partnerSize {
			w.merge(a, c.partner)
			count--
		}
		offer(a)
	}
	for a := range w.parent {
		w.parent[a] = w.root(int32(a))
	}
	return renumber(w.parent)
}

// wardForest holds the clusters, each under the number of one of its segments.
type wardForest struct {
	parent   []int32
	clusters []wardCluster
	scans    int32
}

type wardCluster struct {
	tally road.Tally
	// neighbours holds a segment of each neighbour. Merges leave repeats in it, and
	// segments of the cluster itself, until it is next priced.
	neighbours []road.Segment
	// partner was the cheapest neighbour when the cluster was priced, at partnerSize.
	partner, partnerSize int32
	seen                 int32 // the last scan that met it
}

func newWardForest(g *road.Graph, levels road.Levels) *wardForest {
	w := &wardForest{parent: make([]int32, g.Len()), clusters: make([]wardCluster, g.Len())}
	var ends int
	for s := range road.Segment(g.Len()) {
		ends += len(g.Adjacent(s))
	}
	flat := make([]road.Segment, 0, ends)
	for s, level := range levels {
		start := len(flat)
		flat = append(flat, g.Adjacent(road.Segment(s))...)
		w.parent[s] = int32(s)
		w.clusters[s] = wardCluster{tally: road.TallyOf(level), neighbours: slices.Clip(flat[start:])}
	}
	return w
}

// price removes repeats from the neighbours of a, and notes the cheapest; ok is false if it has none.
func (w *wardForest) price(a int32) (least float64, ok bool) {
	w.scans++
	c := &w.clusters[a]
	c.seen, least = w.scans, math.Inf(1)
	kept := c.neighbours[:0]
	for _, s := range c.neighbours {
		b := w.root(int32(s))
		other := &w.clusters[b]
		if other.seen == w.scans {
			continue
		}
		other.seen = w.scans
		kept = append(kept, road.Segment(b))
		cost := ward.Cost(c.tally, other.tally)
		if cost == 0 {
			// Of free merges the smallest goes first. Otherwise one cluster would absorb
			// a uniform area segment by segment, scanning its long border for each.
			cost = -1 / float64(c.tally.Size+other.tally.Size)
		}
		if cost < least {
			least, c.partner, c.partnerSize = cost, b, other.tally.Size
		}
	}
	c.neighbours = kept
	return least, len(kept) > 0
}

func (w *wardForest) merge(into, from int32) {
	a, b := &w.clusters[into], &w.clusters[from]
	if cap(a.neighbours) < cap(b.neighbours) {
		a.neighbours, b.neighbours = b.neighbours, a.neighbours
	}
	a.tally, a.neighbours, b.neighbours = a.tally.Plus(b.tally), append(a.neighbours, b.neighbours...), nil
	w.parent[from] = into
}

func (w *wardForest) root(a int32) int32 {
	for w.parent[a] != a {
		w.parent[a] = w.parent[w.parent[a]]
		a = w.parent[a]
	}
	return a
}

// renumber changes labels so that they count from 0 in order of first appearance, and
// returns them. Negative ones stay as they are. None may exceed len(labels).
func renumber(labels []int32) []int32 {
	number, count := make([]int32, len(labels)+1), int32(0) // number is 0 until a label is seen
	for i, label := range labels {
		if label < 0 {
			continue
		}
		if number[label] == 0 {
			number[label], count = count+1, count+1
		}
		labels[i] = number[label] - 1
	}
	return labels
}
