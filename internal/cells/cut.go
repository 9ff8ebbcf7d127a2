package cells

import (
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/graph/parallel"
)

// OSRM's defaults.
const (
	// endShare of the vertices, at each end of a direction, are sources and sinks.
	endShare = 0.25
	// A side larger than balance times a half raises the cost of its cut in proportion.
	balance = 1.2
)

// A flow costs more per vertex the larger its graph, so a piece of largeFrom
// vertices or more is tried along largeDirections only.
const (
	largeFrom       = 1 << 16
	largeDirections = 4
)

// parallelFrom is the size from which a piece is worth a goroutine.
const parallelFrom = 2000

// cutter bisects graphs by inertial flow. It is safe for concurrent use.
type cutter struct {
	directions int
	benches    chan *bench // one for each core, which also bounds the memory
}

// bench is the memory for trying one direction.
type bench struct {
	flow  flow
	keys  []uint64
	sides []side
}

func newCutter(directions int) *cutter {
	c := &cutter{directions, make(chan *bench, runtime.GOMAXPROCS(0))}
	for range cap(c.benches) {
		c.benches <- new(bench)
	}
	return c
}

// contest keeps the best of the cuts of one graph.
type contest struct {
	bound atomic.Int64 // no flow above this can win

	mu        sync.Mutex
	cost      float64
	direction int
	sides     []side
}

// enter offers a cut. A tie goes to the earlier direction, so the winner does not
// depend on which core is first.
func (c *contest) enter(direction, links int, sides []side) {
	n := 0
	for _, s := range sides {
		n += int(s)
	}
	cost := float64(links) * max(1, float64(2*max(n, len(sides)-n))/(balance*float64(len(sides))))
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.sides == nil || cost < c.cost || cost == c.cost && direction < c.direction {
		c.cost, c.direction, c.sides = cost, direction, append(c.sides[:0], sides...)
		c.bound.Store(int64(cost))
	}
}

// cut divides a connected graph of two or more vertices into two connected sides
// with few links between them.
func (c *cutter) cut(g *Graph) []side {
	points, twin := g.layout(), g.twins()
	directions := c.directions
	if g.Len() >= largeFrom {
		directions = min(directions, largeDirections)
	}
	var best contest
	best.bound.Store(math.MaxInt64)
	hopeless := func(units int) bool { return int64(units) > best.bound.Load() }
	workers := 1
	if g.Len() >= parallelFrom {
		workers = cap(c.benches)
	}
	parallel.RunOn(workers, directions, func(jobs iter.Seq[int]) {
		b := <-c.benches
		for direction := range jobs {
			b.chooseEnds(points, math.Pi*float64(direction)/float64(directions))
			if links, ok := b.flow.maximize(g, twin, b.sides, hopeless); ok {
				b.flow.settle()
				best.enter(direction, links, b.sides)
			}
		}
		c.benches <- b
	})
	g.repair(best.sides)
	return best.sides
}

// chooseEnds makes sources and sinks of the vertices at the two ends of a direction.
func (b *bench) chooseEnds(points []orb.Point, angle float64) {
	n := len(points)
	b.keys, b.sides = resized(b.keys, n), resized(b.sides, n)
	dy, dx := math.Sincos(angle)
	for v, p := range points {
		along := math.Float32bits(float32((p[0]-points[0][0])*dx + (p[1]-points[0][1])*dy))
		along ^= uint32(int32(along)>>31) | 1<<31 // now in the order of the floats
		b.keys[v], b.sides[v] = uint64(along)<<32|uint64(v), open
	}
	ends := max(min(2, n/2), int(endShare*float64(n))) // a lone end is cheapest to cut off alone
	selectLeast(b.keys, ends)
	selectLeast(b.keys[ends:], n-2*ends)
	for i := range ends {
		b.sides[uint32(b.keys[i])], b.sides[uint32(b.keys[n-1-i])] = left, right
	}
}

// selectLeast moves the count least of some distinct keys to the front.
func selectLeast(keys []uint64, count int) {
	for seed := uint64(len(keys)); count > 0 && count < len(keys); {
		seed = seed*6364136223846793005 + 1442695040888963407
		pivot, below := keys[(seed>>33)%uint64(len(keys))], 0
		for i, key := range keys {
			keys[i], keys[below] = keys[below], key
			if key < pivot {
				below++
			}
		}
		if below >= count {
			keys = keys[:below]
		} else {
			keys, count = keys[below:], count-below
		}
	}
}

// repair hands vertices that are cut off from the bulk of their side to the other
// side, which they must touch. That only takes links out of the cut.
func (g *Graph) repair(sides []side) {
	for _, own := range []side{left, right} {
		piece, sizes := g.pieces(sides)
		if len(sizes) == 2 {
			return
		}
		bulk := piece[slices.Index(sides, own)]
		for v, p := range piece {
			if sides[v] == own && sizes[p] > sizes[bulk] {
				bulk = p
			}
		}
		for v, p := range piece {
			if sides[v] == own && p != bulk {
				sides[v] = left + right - own
			}
		}
	}
}

// each calls visit for every part, on other cores for the large ones, and waits.
// It lets go of each part as it hands it over.
func each(parts []*Graph, visit func(i int, part *Graph)) {
	var others sync.WaitGroup
	for i, part := range parts {
		parts[i] = nil
		if part.Len() >= parallelFrom && i < len(parts)-1 {
			others.Go(func() { visit(i, part) })
		} else {
			visit(i, part)
		}
	}
	others.Wait()
}
