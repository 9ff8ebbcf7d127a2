package ward

import (
	"math"

	"github.com/tailback/tailback/internal/graph/minheap"
	"github.com/tailback/tailback/road"
)

// Cost returns the rise in squared error when two sets of segments share one
// mean.
func Cost(a, b road.Tally) float64 {
	if a.Known == 0 || b.Known == 0 {
		return 0
	}
	m, n := float64(a.Known), float64(b.Known)
	gap := float64(a.Sum)*n - float64(b.Sum)*m
	return gap * gap / (m * n * (m + n))
}

// Spread is like Cost, for the positions of two sets of m and n segments. Its unit is the
// variance of the positions of the whole network.
func Spread(a road.Position, m int32, b road.Position, n int32) float64 {
	if m == 0 || n == 0 {
		return 0
	}
	x, y := float64(a.X*int64(n)-b.X*int64(m)), float64(a.Y*int64(n)-b.Y*int64(m))
	return (float64(x*x) + float64(y*y)) / (float64(m) * float64(n) * float64(m+n) * road.PositionUnit * road.PositionUnit)
}

// Weight returns the size of a set of segments for the purpose of prices: the number
// of known levels. Unknown ones count for 1/1024 each, only to break ties.
func Weight(t road.Tally) float64 { return float64(t.Known) + float64(t.Size-t.Known)/1024 }

// Policy decides which groups merge.
type Policy interface {
	// Price returns what it costs to merge a with the group across a border. It must be
	// the same from either side.
	Price(a int32, border Border) float64
	// Join is called just before a merge, and returns the group that
	// takes in the other.
	Join(a, b int32) (into int32)
}

// Shrinker merges groups. Its zero value is ready, and it keeps its memory from
// one use to the next.
type Shrinker struct {
	queue  minheap.Heap
	parent []int32
	prices []float64 // by group: its lowest
}

// Shrink merges the cheapest neighbours until count groups remain or none has a
// neighbour. It returns the group that each one ended in; the slice is valid
// until the next call.
//
// The queue holds each group's best price, checked again only when it comes to
// the front. A price that a nearby merge has lowered is therefore noticed late,
// but a large group can take in many small ones without a scan for each.
func (s *Shrinker) Shrink(g *Graph, count int, p Policy) []int32 {
	s.queue, s.parent = s.queue[:0], s.parent[:0]
	for a, t := range g.Tallies {
		s.parent = append(s.parent, int32(a))
		if t.Size > 0 {
			count--
		}
	}
	if count < 0 {
		s.fillQueue(g, p)
	}
	for count < 0 && len(s.queue) > 0 {
		a := s.queue.Pop().ID
		if len(g.Borders[a]) == 0 {
			continue
		}
		b, price := cheapest(g, a, p)
		if len(s.queue) > 0 && price > s.queue[0].Key {
			s.queue.Push(price, a)
			continue
		}
		into := p.Join(a, b)
		from := a + b - into
		g.Merge(into, from)
		s.parent[from] = into
		count++
		if into == a {
			s.queue.Push(price, a)
		}
	}
	for a := range s.parent {
		s.resolve(int32(a))
	}
	return s.parent
}

// fillQueue queues each group that has a neighbour. It prices each border once, for both sides.
func (s *Shrinker) fillQueue(g *Graph, p Policy) {
	s.prices = s.prices[:0]
	for range g.Borders {
		s.prices = append(s.prices, math.Inf(1))
	}
	for a, borders := range g.Borders {
		least := s.prices[a]
		for i := len(borders) - 1; i >= 0 && int(borders[i].To) > a; i-- {
			price, b := p.Price(int32(a), borders[i]), borders[i].To
			least, s.prices[b] = min(least, price), min(s.prices[b], price)
		}
		if len(borders) > 0 {
			s.queue = append(s.queue, minheap.Item{Key: least, ID: int32(a)})
		}
	}
	s.queue.Order()
}

func cheapest(g *Graph, a int32, p Policy) (partner int32, price float64) {
	price = math.Inf(1)
	for _, border := range g.Borders[a] {
		if offer := p.Price(a, border); offer < price {
			partner, price = border.To, offer
		}
	}
	return partner, price
}

// resolve points a and the groups above it straight at their root.
func (s *Shrinker) resolve(a int32) {
	root := a
	for s.parent[root] != root {
		root = s.parent[root]
	}
	for a != root {
		a, s.parent[a] = s.parent[a], root
	}
}
