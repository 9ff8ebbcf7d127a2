package osm

import (
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/tailback/tailback/internal/input/network/carto"
	"github.com/tailback/tailback/road"
)

// piece is the part of a way between two junctions or missing nodes.
type piece struct {
	*way
	number int
	refs   []int64
	places []int // indexes into roadData.ids; reused for the next piece
}

func (a *roadData) pieces(yield func(piece) bool) {
	var places []int
	for w := range a.ways {
		number, refs := 0, a.ways[w].refs
		places = places[:0]
		for i, id := range refs {
			at, _ := slices.BinarySearch(a.ids, id)
			placed, end := road.Placed(a.points[at]), i
			if placed {
				places, end = append(places, at), i+1
			}
			if placed && !a.junction[at] && end < len(refs) {
				continue
			}
			if len(places) > 1 {
				if !yield(piece{&a.ways[w], number, refs[end-len(places) : end : end], places}) {
					return
				}
				number++
			}
			places = places[:0]
			if placed {
				places = append(places, at)
			}
		}
	}
}

// build counts the segments and then fills columns of just that size. As ids
// cannot clash, it does without the maps of a road.Builder.
func (a *roadData) build() *road.Network {
	count := 0
	for p := range a.pieces {
		count++
		if p.along.open && p.against.open {
			count++
		}
	}
	n := &road.Network{
		Space: road.Degrees, SegmentIDs: make([]string, count), From: make([]road.Node, count), To: make([]road.Node, count),
		Names: make([]string, count), Lengths: make([]float64, count), FreeSpeeds: make([]float64, count),
		Lanes: make([]uint8, count), Bends: make([]orb.LineString, count), OSMNodes: make([][]int64, count),
	}
	nodes := slices.Repeat([]road.Node{-1}, len(a.ids))
	node := func(at int) road.Node {
		if nodes[at] < 0 {
			nodes[at] = road.Node(n.NumNodes())
			n.NodeIDs, n.Points = append(n.NodeIDs, strconv.FormatInt(a.ids[at], 10)), append(n.Points, a.points[at])
		}
		return nodes[at]
	}
	s := 0
	add := func(l road.Link, d direction) {
		n.SegmentIDs[s], n.From[s], n.To[s], n.Names[s] = l.ID, l.From, l.To, l.Name
		n.FreeSpeeds[s], n.Lanes[s], n.Bends[s], n.OSMNodes[s] = d.speed, d.lanes, l.Bends, l.OSMNodes
		s++
	}
	for p := range a.pieces {
		last := len(p.places) - 1
		l := road.Link{
			ID:   strconv.FormatInt(p.id, 10) + "#" + strconv.Itoa(p.number),
			From: node(p.places[0]), To: node(p.places[last]), Name: p.name, OSMNodes: p.refs,
		}
		l.Bends = slices.Grow(l.Bends, last-1)
		for _, at := range p.places[1:last] {
			l.Bends = append(l.Bends, a.points[at])
		}
		if p.along.open {
			add(l, p.along)
		}
		if p.against.open {
			add(carto.Reverse(l), p.against)
		}
	}
	return n
}
