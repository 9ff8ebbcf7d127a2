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

// A flow costs more per vertex the larger its graph, so a piece of largePiece
// vertices or more is tried along largeDirections only. Both values trade the
// quality of the first few cuts for time, and no benchmark compares others.
const (
	largePiece      = 1 << 16
	largeDirections = 4
)

// minParallelSize is the size from which a piece is worth a goroutine. It changes
// no result, and no benchmark compares other values.
const minParallelSize = 2000

// cutter bisects graphs by inertial flow. It is safe for concurrent use.
type cutter struct {
	directions int
	workspaces chan *workspace // one for each core, which also bounds the memory
}

// workspace is the memory for trying one direction.
type workspace struct {
	flow  flow
	keys  []uint64
	sides []side
}

func newCutter(directions int) *cutter {
	c := &cutter{directions, make(chan *workspace, runtime.GOMAXPROCS(0))}
	for range cap(c.workspaces) {
		c.workspaces <- new(workspace)
	}
	return c
}

// bestCut keeps the best of the cuts of one graph.
type bestCut struct {
	bound atomic.Int64 // no flow above this can win

	mu        sync.Mutex
	cost      float64
	direction int
	sides     []side
}

// offer keeps a cut if it is the best so far. A tie goes to the earlier direction, so
// the winner does not depend on which core is first.
func (c *bestCut) offer(direction, links int, sides []side) {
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
	if g.Len() >= largePiece {
		directions = min(directions, largeDirections)
	}
	var best bestCut
	best.bound.Store(math.MaxInt64)
	cannotWin := func(units int) bool { return int64(units) > best.bound.Load() }
	workers := 1
	if g.Len() >= minParallelSize {
		workers = cap(c.workspaces)
	}
	parallel.RunOn(workers, directions, func(jobs iter.Seq[int]) {
		w := <-c.workspaces
		for direction := range jobs {
			w.chooseEnds(points, math.Pi*float64(direction)/float64(directions))
			if links, ok := w.flow.maximize(g, twin, w.sides, cannotWin); ok {
				w.flow.assignSides()
				best.offer(direction, links, w.sides)
			}
		}
		c.workspaces <- w
	})
	g.reconnect(best.sides)
	return best.sides
}

// chooseEnds makes sources and sinks of the vertices at the two ends of a direction.
func (w *workspace) chooseEnds(points []orb.Point, angle float64) {
	n := len(points)
	w.keys, w.sides = resized(w.keys, n), resized(w.sides, n)
	dy, dx := math.Sincos(angle)
	for v, p := range points {
		along := math.Float32bits(float32((p[0]-points[0][0])*dx + (p[1]-points[0][1])*dy))
		along ^= uint32(int32(along)>>31) | 1<<31 // now in the order of the floats
		w.keys[v], w.sides[v] = uint64(along)<<32|uint64(v), open
	}
	ends := max(min(2, n/2), int(endShare*float64(n))) // with one source, the cheapest cut would only isolate it
	selectLeast(w.keys, ends)
	selectLeast(w.keys[ends:], n-2*ends)
	for i := range ends {
		w.sides[uint32(w.keys[i])], w.sides[uint32(w.keys[n-1-i])] = left, right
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

// reconnect hands vertices that are cut off from the largest piece of their side to
// the other side, which they must touch. That only takes links out of the cut.
func (g *Graph) reconnect(sides []side) {
	for _, own := range []side{left, right} {
		piece, sizes := g.pieces(sides)
		if len(sizes) == 2 {
			return
		}
		largest := piece[slices.Index(sides, own)]
		for v, p := range piece {
			if sides[v] == own && sizes[p] > sizes[largest] {
				largest = p
			}
		}
		for v, p := range piece {
			if sides[v] == own && p != largest {
				sides[v] = left + right - own
			}
		}
	}
}

// eachPart calls visit for every part, on other cores for the large ones, and waits.
// It clears parts as it goes, so that the memory of a finished part can be freed.
func eachPart(parts []*Graph, visit func(i int, part *Graph)) {
	var others sync.WaitGroup
	for i, part := range parts {
		parts[i] = nil
		if part.Len() >= minParallelSize && i < len(parts)-1 {
			others.Go(func() { visit(i, part) })
		} else {
			visit(i, part)
		}
	}
	others.Wait()
}
