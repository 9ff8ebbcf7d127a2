package baseline

import (
	"math"
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

const (
	clustersPerPart = 2   // clusters of the normalized cut, for each part wanted
	maxSweeps       = 10  // of boundary adjustment
	maxDetourSearch = 128 // segments searched for a way round one that would leave its part
)

// Ji divides the road graph into k connected parts after Ji and Geroliminis: a
// normalized cut into too many, merging, and boundary adjustment. The cut is made
// on the graph as AlphaCut shrinks it, and the labels are as AlphaCut's.
func Ji(g *road.Graph, levels road.Levels, k int) []int32 {
	s := newSupergraph(g, levels, k)
	labels := s.spread(s.divide(normalizedMatrix, clustersPerPart*k, k))
	adjustBoundaries(g, levels, labels)
	return labels
}

// normalizedMatrix turns the weights A, with degrees D, into D^-½·A·D^-½, whose
// leading eigenvectors relax the normalized cut.
func normalizedMatrix(n int, links []affinity) *symmetric {
	degrees := weightedDegrees(n, links)
	for i, l := range links {
		links[i].weight /= math.Sqrt(degrees[l.a] * degrees[l.b])
	}
	return &symmetric{n: n, links: links, low: -1, high: 1}
}

// adjustBoundaries moves segments to adjacent parts while that lowers the squared
// error and keeps every part connected.
func adjustBoundaries(g *road.Graph, levels road.Levels, labels []int32) {
	if len(labels) == 0 {
		return
	}
	tallies := make([]road.Tally, slices.Max(labels)+1)
	for s, part := range labels {
		tallies[part].Add(levels[s])
	}
	d := detour{g: g, labels: labels, seen: make([]bool, len(labels))}
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for s := range road.Segment(len(labels)) {
			from, own := labels[s], road.TallyOf(levels[s])
			rest := tallies[from].Minus(own)
			to, least := from, ward.Cost(rest, own) // zero if s is alone, or unknown
			for _, u := range g.Adjacent(s) {
				if other := labels[u]; other != from && ward.Cost(tallies[other], own) < least {
					to, least = other, ward.Cost(tallies[other], own)
				}
			}
			if to != from && d.exists(s) {
				labels[s], tallies[from], tallies[to], moved = to, rest, tallies[to].Plus(own), true
			}
		}
	}
}

// detour searches for ways round a segment within its part.
type detour struct {
	g      *road.Graph
	labels []int32
	seen   []bool
	queue  []road.Segment
}

// exists reports whether the neighbours of s in its part reach one another nearby
// without it.
func (d *detour) exists(s road.Segment) bool {
	cutOff := func(u road.Segment) bool { return d.labels[u] == d.labels[s] && !d.seen[u] }
	neighbours := d.g.Adjacent(s)
	first := slices.IndexFunc(neighbours, cutOff)
	if first < 0 {
		return false
	}
	d.queue = append(d.queue[:0], s, neighbours[first])
	d.seen[s], d.seen[neighbours[first]] = true, true
	for i := 1; i < min(len(d.queue), maxDetourSearch) && slices.ContainsFunc(neighbours, cutOff); i++ {
		for _, u := range d.g.Adjacent(d.queue[i]) {
			if cutOff(u) {
				d.seen[u], d.queue = true, append(d.queue, u)
			}
		}
	}
	whole := !slices.ContainsFunc(neighbours, cutOff)
	for _, u := range d.queue {
		d.seen[u] = false
	}
	return whole
}
