package road

import (
	"math"
	"slices"
)

// Position is where a segment lies, for the purpose of keeping regions compact, or the sum of
// several such places. It is whole numbers, so that sums are exact in any order.
type Position struct{ X, Y int64 }

// PositionUnit is the root mean square distance of a network's positions from their centre.
const PositionUnit = 4096

// Plus returns the sum of two positions.
func (p Position) Plus(q Position) Position { return Position{p.X + q.X, p.Y + q.Y} }

// Minus returns p without q.
func (p Position) Minus(q Position) Position { return Position{p.X - q.X, p.Y - q.Y} }

// Positions returns that of each segment: the middle of its two nodes. One without coordinates
// lies with the nearest that has them. If most have none, all are laid out by how many
// segments lie between them. g is the road graph of n.
func Positions(n *Network, g *Graph) []Position {
	xs, ys := make([]float64, g.Len()), make([]float64, g.Len())
	var placed []Segment
	for s := range Segment(g.Len()) {
		if from, to := n.Points[n.From[s]], n.Points[n.To[s]]; Placed(from) && Placed(to) {
			xs[s], ys[s], placed = (from[0]+to[0])/2, (from[1]+to[1])/2, append(placed, s)
		}
	}
	if 2*len(placed) <= g.Len() {
		layOut(g, xs, ys)
		return normalized(xs, ys)
	}
	first := placed[0]
	hops := slices.Repeat([]int32{-1}, g.Len())
	g.breadthFirst(placed, hops, func(s, from Segment) { xs[s], ys[s] = xs[from], ys[from] })
	for s := range hops {
		if hops[s] < 0 { // no part of its component has coordinates
			xs[s], ys[s] = xs[first], ys[first]
		}
	}
	latitude := limitOutliers(ys)
	limitOutliers(xs)
	if n.Space == Degrees {
		narrowing := math.Cos(latitude * math.Pi / 180)
		for s := range xs {
			xs[s] *= narrowing
		}
	}
	return normalized(xs, ys)
}

// breadthFirst sets the hops from the nearest start, of the segments whose hops are negative, and
// returns them nearest first. It tells reach, unless that is nil, where it came to each from.
func (g *Graph) breadthFirst(starts []Segment, hops []int32, reach func(s, from Segment)) []Segment {
	queue := slices.Clone(starts)
	for _, s := range starts {
		hops[s] = 0
	}
	for i := 0; i < len(queue); i++ {
		for _, u := range g.Adjacent(queue[i]) {
			if hops[u] < 0 {
				hops[u], queue = hops[queue[i]]+1, append(queue, u)
				if reach != nil {
					reach(u, queue[i])
				}
			}
		}
	}
	return queue
}

// layOut gives each component two axes. Each runs between two segments that are far apart, and the
// second starts as far as it can from the ends of the first.
func layOut(g *Graph, xs, ys []float64) {
	hops, done := slices.Repeat([]int32{-1}, g.Len()), make([]bool, g.Components())
	// farthest adds sign times the hops from the starts to an axis, and returns the farthest segment.
	farthest := func(axis []float64, sign float64, starts ...Segment) Segment {
		reached := g.breadthFirst(starts, hops, nil)
		for _, s := range reached {
			axis[s], hops[s] = axis[s]+sign*float64(hops[s]), -1
		}
		return reached[len(reached)-1]
	}
	for s := range Segment(g.Len()) {
		if !done[g.Component(s)] {
			done[g.Component(s)] = true
			west := farthest(xs, 0, s)
			east := farthest(xs, 1, west)
			farthest(xs, -1, east)
			farthest(ys, -1, farthest(ys, 1, farthest(ys, 0, west, east)))
		}
	}
}

// limitOutliers pulls in the values that lie far beyond nearly all others, such as those of a node at
// latitude 0, which would make the rest look like one point. It returns the median.
func limitOutliers(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	low, high := sorted[len(sorted)/50], sorted[len(sorted)-1-len(sorted)/50]
	for i, x := range values {
		values[i] = min(max(x, low-(high-low)), high+(high-low))
	}
	return sorted[len(sorted)/2]
}

func normalized(xs, ys []float64) []Position {
	var x, y, squares float64
	n := float64(len(xs))
	for s := range xs {
		x, y = x+xs[s]/n, y+ys[s]/n
	}
	for s := range xs {
		squares += float64((xs[s]-x)*(xs[s]-x)) + float64((ys[s]-y)*(ys[s]-y))
	}
	positions := make([]Position, len(xs))
	if unit := math.Sqrt(squares/n) / PositionUnit; unit > 0 && !math.IsInf(unit, 0) {
		for s := range positions {
			positions[s] = Position{int64(math.Round((xs[s] - x) / unit)), int64(math.Round((ys[s] - y) / unit))}
		}
	}
	return positions
}
