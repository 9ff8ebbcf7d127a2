package corridor

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/analysis/heading"
	"github.com/tailback/tailback/internal/analysis/naming"
	"github.com/tailback/tailback/road"
)

// maxOtherName is how many segments of other names may lie inside a road, as a roundabout's do.
// It is a judgement.
const maxOtherName = 3

// Piece is a part of a road that can be driven from end to end.
type Piece struct {
	Path      []road.Segment
	Direction string // as Direction gives it
	Metres    float64
}

// Pieces divides the segments of a road, in ascending order, into paths. The longest comes first.
func Pieces(net *road.Network, g *road.Graph, segments []road.Segment) []Piece {
	var pieces []Piece
	for left := slices.Clone(segments); len(left) > 0; {
		taken := map[road.Segment]bool{}
		for _, p := range walks(net, g, left) {
			// One that runs into a longer piece is walked again in the next round, without that.
			if !slices.ContainsFunc(p.Path, func(s road.Segment) bool { return taken[s] }) {
				pieces = append(pieces, p)
				for _, s := range p.Path {
					taken[s] = true
				}
			}
		}
		left = slices.DeleteFunc(left, func(s road.Segment) bool { return taken[s] })
	}
	slices.SortStableFunc(pieces, longerFirst)
	pieces = joinPieces(net, g, pieces)
	slices.SortStableFunc(pieces, longerFirst)
	return pieces
}

func longerFirst(p, q Piece) int {
	return cmp.Or(cmp.Compare(q.Metres, p.Metres), cmp.Compare(len(q.Path), len(p.Path)))
}

func newPiece(net *road.Network, path []road.Segment) Piece {
	p := Piece{Path: path, Direction: Direction(net, path)}
	for _, s := range path {
		p.Metres += net.Lengths[s]
	}
	return p
}

// walks follows the road from each of the segments that no other leads to, and once round each ring.
func walks(net *road.Network, g *road.Graph, segments []road.Segment) (found []Piece) {
	ahead, led, walked := map[road.Segment]road.Segment{}, map[road.Segment]bool{}, map[road.Segment]bool{}
	for _, s := range segments {
		u := heading.Ahead(net, g, s)
		if _, own := slices.BinarySearch(segments, u); own {
			ahead[s], led[u] = u, true
		}
	}
	for _, s := range segments { // where two branches meet, the straighter goes on
		if u, more := ahead[s]; more {
			behind := heading.Behind(net, g, u)
			if next, leads := ahead[behind]; leads && next == u && behind != s {
				delete(ahead, s)
			}
		}
	}
	for _, rings := range []bool{false, true} {
		for _, start := range segments {
			if led[start] != rings || walked[start] {
				continue
			}
			var path []road.Segment
			passed := map[road.Node]bool{}
			for s, more := start, true; more && !passed[net.From[s]]; s, more = ahead[s] {
				path, passed[net.From[s]], walked[s] = append(path, s), true, true
			}
			found = append(found, newPiece(net, path))
		}
	}
	slices.SortStableFunc(found, longerFirst)
	return found
}

// joinPieces joins those of one direction that a few other segments, or a gap, keep apart.
func joinPieces(net *road.Network, g *road.Graph, pieces []Piece) []Piece {
	for i := 0; i < len(pieces); i++ {
		j, between := nextPiece(net, g, pieces, i)
		if j < 0 {
			continue
		}
		pieces[i] = newPiece(net, slices.Concat(pieces[i].Path, between, pieces[j].Path))
		pieces = slices.Delete(pieces, j, j+1)
		if j < i {
			i--
		}
		i-- // it may go on further
	}
	return pieces
}

// nextPiece returns the nearest piece that continues piece i, and the segments between, or -1.
func nextPiece(net *road.Network, g *road.Graph, pieces []Piece, i int) (next int, between []road.Segment) {
	p, nearest := pieces[i], math.Inf(1)
	last := p.Path[len(p.Path)-1]
	next = -1
	for j, q := range pieces {
		metres := metresBetween(net, last, q.Path[0])
		if j == i || metres >= min(nearest, maxGapMetres) || !inLine(net, p, q) {
			continue
		}
		way, linked := Between(net, g, last, q.Path[0], maxOtherName)
		short := len(way) == 0 || 3*newPiece(net, way).Metres <= p.Metres+q.Metres // or it is another road
		if linked && short && !revisits(net, slices.Concat(p.Path, way, q.Path)) || !linked && metres >= 0 && Unlinked(net, g, last, q.Path[0]) {
			next, between, nearest = j, way, metres
		}
	}
	return next, between
}

// inLineCosine is that of 60 degrees, the most by which a road is taken to bend across a break.
// It is a judgement.
const inLineCosine = 0.5

// inLine reports whether q goes on in the direction of p, from a place that lies ahead of it.
func inLine(net *road.Network, p, q Piece) bool {
	last, first := p.Path[len(p.Path)-1], q.Path[0]
	own, next := course(net, net.From[p.Path[0]], net.To[last]), course(net, net.From[first], net.To[q.Path[len(q.Path)-1]])
	if name := net.Names[last]; naming.Unsigned(name) != name || math.IsNaN(cosine(own, next)) {
		return p.Direction == q.Direction
	}
	gap := course(net, net.To[last], net.From[first])
	return cosine(own, next) > inLineCosine && !(cosine(own, gap) < inLineCosine) // a gap of no length has no direction
}

// revisits reports whether a path leaves some node twice.
func revisits(net *road.Network, path []road.Segment) bool {
	left := map[road.Node]bool{}
	for _, s := range path {
		left[net.From[s]] = true
	}
	return len(left) < len(path)
}

// Direction returns "northbound" or the like: from the name if all the segments have one that
// says it, and otherwise from where the path starts and ends. It is empty if neither tells.
func Direction(net *road.Network, path []road.Segment) string {
	name := net.Names[path[0]]
	if naming.Unsigned(name) != name && net.Names[path[len(path)-1]] == name {
		_, direction := naming.Carriageway(net, path[0])
		return direction
	}
	return heading.CompassOf(course(net, net.From[path[0]], net.To[path[len(path)-1]]))
}
