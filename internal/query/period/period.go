// Package period shows all the ticks of a period in one numbering of segments, though
// the network may have changed in it. Where it has not, nothing is copied.
package period

import (
	"slices"
	"sync"
	"time"

	"github.com/tailback/tailback/internal/store"
	"github.com/tailback/tailback/road"
)

// Period is consecutive ticks of a history. It is safe for concurrent use.
type Period struct {
	history  *store.History
	from, to time.Time
	last     *store.Roads

	net     *road.Network
	graph   func() *road.Graph
	numbers map[*store.Roads][]road.Segment // for each segment of a version, its number in net; empty if there is one version
}

// New returns the period from one tick to another, both included.
func New(h *store.History, from, to time.Time) *Period {
	versions := Versions(h, from, to)
	last := versions[len(versions)-1]
	p := &Period{history: h, from: from, to: to, last: last, net: last.Network(), graph: last.Graph}
	if len(versions) > 1 {
		p.net, p.numbers = combine(versions)
		p.graph = sync.OnceValue(func() *road.Graph { return road.NewGraph(p.net) })
	}
	return p
}

// Versions returns the versions of the network from one tick to another, oldest first.
// It leaves out any that was replaced before it had a tick.
func Versions(h *store.History, from, to time.Time) []*store.Roads {
	last := h.RoadsAt(to).Version
	first := min(h.RoadsAt(from).Version, last)
	return slices.DeleteFunc(slices.Clone(h.Versions()[first:last+1]), func(r *store.Roads) bool { return h.RoadsAt(r.Since) != r && r.Version < last })
}

// Network returns every segment that the period has, each as it last was: first those
// of the last tick, with their own numbers, and then those that were removed before it.
// It is for naming, drawing and finding neighbours. To route, use a tick's own network.
func (p *Period) Network() *road.Network { return p.net }

// Graph returns the road graph of Network. A removed segment keeps its neighbours.
func (p *Period) Graph() *road.Graph { return p.graph() }

// From returns the start of the period.
func (p *Period) From() time.Time { return p.from }

// Last returns the version of the last tick.
func (p *Period) Last() *store.Roads { return p.last }

// Removed reports whether a segment of Network was removed before the last tick.
func (p *Period) Removed(s road.Segment) bool { return int(s) >= p.last.Network().NumSegments() }

// Segment returns the number in Network of a segment of the period's tick at t.
func (p *Period) Segment(t time.Time, s road.Segment) road.Segment {
	if numbers := p.numbersAt(t); numbers != nil {
		return numbers[s]
	}
	return s
}

// Segments is like Segment, for a list in ascending order. The result is in ascending
// order too, and may be the list itself.
func (p *Period) Segments(t time.Time, segments []road.Segment) []road.Segment {
	numbers := p.numbersAt(t)
	if numbers == nil {
		return segments
	}
	renumbered := make([]road.Segment, len(segments))
	for i, s := range segments {
		renumbered[i] = numbers[s]
	}
	slices.Sort(renumbered)
	return renumbered
}

// Column renumbers a slice that has an entry for each segment of the period's tick at t.
// A segment that did not exist then gets absent. The result may be the slice itself.
func Column[T any](p *Period, t time.Time, column []T, absent T) []T {
	numbers := p.numbersAt(t)
	if numbers == nil {
		return column
	}
	renumbered := slices.Repeat([]T{absent}, p.net.NumSegments())
	for s, number := range numbers {
		renumbered[number] = column[s]
	}
	return renumbered
}

// numbersAt returns nil if the period has one version.
func (p *Period) numbersAt(t time.Time) []road.Segment {
	if p.numbers == nil {
		return nil
	}
	numbers, ok := p.numbers[p.history.RoadsAt(t)]
	if !ok {
		panic("period: the tick at " + t.String() + " is outside the period")
	}
	return numbers
}
