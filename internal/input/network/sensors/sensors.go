// Package sensors makes a network from an adjacency matrix or list. Each sensor
// is a segment, a loop on a node of its own, and traffic passes between
// neighbours.
package sensors

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/road"
)

const (
	maxSensors = 30_000 // of a matrix
	maxPairs   = 50_000_000

	// If sensors average more than maxMeanNeighbours neighbours, the file is taken for a
	// table of all distances, and each keeps its keptNeighbours nearest. Both are
	// judgements. A lower limit would thin out true adjacency. Keeping fewer could
	// disconnect the graph, and keeping more would join sensors on unrelated roads.
	maxMeanNeighbours = 32
	keptNeighbours    = 8
)

// Graph is what a file says of sensors.
type Graph struct {
	count int
	ids   []string // nil if the file does not name them
	pairs []pair
}

type pair struct {
	from, to road.Segment
	weight   float64
}

// Named reports whether the file gave the ids of its sensors.
func (g *Graph) Named() bool { return g.ids != nil }

func (g *Graph) add(from, to int, weight float64) error {
	if len(g.pairs) == maxPairs {
		return fmt.Errorf("there are more than %d pairs of sensors", maxPairs)
	}
	g.pairs = append(g.pairs, pair{road.Segment(from), road.Segment(to), weight})
	return nil
}

// Network builds the network. Sensors that the file does not name take the
// names of the log's columns, else those of the sites. Either may be absent.
func (g *Graph) Network(columns func() []string, places []sites.Site, space road.Space, o carto.Options) (*road.Network, error) {
	ids, err := g.name(columns, places, o)
	if err != nil {
		return nil, err
	}
	points := make(map[string]orb.Point, len(places))
	for _, site := range places {
		points[sites.Plain(site.ID)] = site.Point
	}
	b, placed := road.NewBuilder(), false
	for _, id := range ids {
		node := b.Node(id)
		if _, err := b.Add(road.Link{ID: id, From: node, To: node}); err != nil {
			return nil, err
		}
		if at, ok := points[sites.Plain(id)]; ok {
			b.Place(node, at)
			placed = true
		}
	}
	if len(places) > 0 && !placed {
		o.Warnf("none of the sensors, such as %.60q, is in --sites, so they have no places", ids[0])
	}
	for _, p := range g.neighbours(o) {
		b.Pass(p.from, p.to)
	}
	return b.Build(space), nil
}

func (g *Graph) name(columns func() []string, places []sites.Site, o carto.Options) (ids []string, err error) {
	if g.ids != nil {
		return g.ids, nil
	}
	if columns != nil {
		ids = columns()
	}
	switch {
	case len(ids) == g.count:
		o.Warnf("the matrix has no header, so its rows are taken to be the log's %d columns, in their order", g.count)
	case len(places) == g.count:
		o.Warnf("the matrix has no header, so its rows are taken to be the %d rows of --sites, in their order", g.count)
		ids = nil
		for _, site := range places {
			ids = append(ids, site.ID)
		}
	case len(ids) > 0:
		return nil, fmt.Errorf("the matrix has %d sensors and no header, but the log has %d; give the matrix a header of sensor ids",
			g.count, len(ids))
	default:
		o.Warnf("the matrix has no header, so its sensors are named 0 to %d", g.count-1)
		for i := range g.count {
			ids = append(ids, strconv.Itoa(i))
		}
	}
	return ids, nil
}

// neighbours returns the pairs of different sensors, each once and in order.
func (g *Graph) neighbours(o carto.Options) []pair {
	byEnds := func(a, b pair) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) }
	pairs := slices.DeleteFunc(g.pairs, func(p pair) bool { return p.from == p.to })
	slices.SortStableFunc(pairs, byEnds)
	pairs = slices.CompactFunc(pairs, func(a, b pair) bool { return byEnds(a, b) == 0 })
	if len(pairs) <= maxMeanNeighbours*g.count || !slices.ContainsFunc(pairs, func(p pair) bool { return p.weight != pairs[0].weight }) {
		return pairs
	}
	sign, kind := -1.0, "likeness"
	if slices.ContainsFunc(pairs, func(p pair) bool { return p.weight > 1 }) {
		sign, kind = 1, "distance"
	}
	o.Warnf("a sensor has %d neighbours on average, so the weights are taken as %s, and each keeps its %d nearest",
		len(pairs)/g.count, kind, keptNeighbours)
	slices.SortStableFunc(pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(sign*a.weight, sign*b.weight))
	})
	var kept []pair
	for i, p := range pairs {
		if i < keptNeighbours || pairs[i-keptNeighbours].from != p.from {
			kept = append(kept, p)
		}
	}
	return kept
}
