// Package road describes a road network and what is measured on it: nodes and
// segments in flat arrays, the road graph that joins the segments, and the
// readings and levels that say how congested each one is.
//
// Ids are text at the edges and dense integers inside. The package does no I/O.
package road

import (
	"math"
	"sync"

	"github.com/paulmach/orb"
)

// Node is the position of an intersection in its Network's node columns.
type Node int32

// Segment is the position of one direction of a road in its Network's segment
// columns.
type Segment int32

// Block is the lasting id of a building block. Ids start at 1 and are never
// used twice in one history.
type Block uint32

// Space says what a network's coordinates mean.
type Space uint8

// The spaces that a network can lie in.
const (
	Unplaced  Space = iota // no node has coordinates
	Degrees                // WGS 84 longitude and latitude
	Projected              // x and y on a plane, in the source's own unit
)

// Network is a directed road network, held as columns. Make one with a
// Builder. It never changes afterwards, so it is safe to share; callers must
// not write to its slices.
type Network struct {
	Space Space

	// One entry per Node.
	NodeIDs []string
	Points  []orb.Point // Nowhere if the node has no coordinates

	// One entry per Segment. Zero and "" mean not known.
	SegmentIDs []string
	From, To   []Node
	Names      []string
	Lengths    []float64 // metres
	FreeSpeeds []float64 // km/h
	Lanes      []uint8

	// Bends holds the points that a segment passes between its two nodes. It
	// has one entry per Segment, or none if every segment is straight.
	Bends []orb.LineString

	// Costs holds the exact cost of passing each Segment, in the source's own
	// unit, or nothing if the source gives none. Here zero is a real cost.
	Costs []uint32

	// OSMNodes holds the OpenStreetMap ids of the points along each Segment:
	// its first node, its bends and its last node. It is empty if the network
	// has another source.
	OSMNodes [][]int64

	// JunctionLengths holds the metres that a route covers inside the junctions at
	// the ends of each Segment. It is empty unless Lengths stop short of the nodes.
	JunctionLengths []float64

	// Passages lists pairs of segments where traffic passes from the first to
	// the second though they share no node, as between two point sensors.
	Passages [][2]Segment

	nodes    lookup[Node]
	segments lookup[Segment]
}

// Nowhere is the position of a node without coordinates. Test with Placed.
func Nowhere() orb.Point { return orb.Point{math.NaN(), math.NaN()} }

// Placed reports whether p is a real position.
func Placed(p orb.Point) bool { return !math.IsNaN(p[0]) && !math.IsNaN(p[1]) }

// NumNodes returns the number of nodes.
func (n *Network) NumNodes() int { return len(n.NodeIDs) }

// NumSegments returns the number of segments.
func (n *Network) NumSegments() int { return len(n.SegmentIDs) }

// Node finds the node with exactly this id.
func (n *Network) Node(id string) (Node, bool) { return n.nodes.find(n.NodeIDs, id) }

// Segment finds the segment with exactly this id.
func (n *Network) Segment(id string) (Segment, bool) { return n.segments.find(n.SegmentIDs, id) }

// AppendLine appends the course of s, from its first node to its last, to
// line. It appends nothing if either node has no coordinates.
func (n *Network) AppendLine(line orb.LineString, s Segment) orb.LineString {
	from, to := n.Points[n.From[s]], n.Points[n.To[s]]
	if !Placed(from) || !Placed(to) {
		return line
	}
	line = append(line, from)
	if len(n.Bends) > 0 {
		line = append(line, n.Bends[s]...)
	}
	return append(line, to)
}

// lookup finds positions by id. It is built on first use, because tracking
// itself never needs it.
type lookup[T ~int32] struct {
	once sync.Once
	byID map[string]T
}

func (l *lookup[T]) find(ids []string, id string) (T, bool) {
	l.once.Do(func() {
		l.byID = make(map[string]T, len(ids))
		for i, id := range ids {
			l.byID[id] = T(i)
		}
	})
	at, ok := l.byID[id]
	return at, ok
}
