package road

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// ErrDuplicateID is returned for a segment whose id is already taken.
var ErrDuplicateID = errors.New("id is used twice")

// Link describes a segment to a Builder. Only ID, From and To are required.
type Link struct {
	ID        string
	From, To  Node
	Name      string
	Length    float64 // metres
	FreeSpeed float64 // km/h
	Lanes     uint8
	Bends     orb.LineString // the points between the two nodes; the Builder keeps the slice

	// Cost counts only if HasCost is set, on every Link of a network or on none.
	Cost    uint32
	HasCost bool

	// OSMNodes has an id for From, for each bend and for To, on every Link of a
	// network or on none. The Builder keeps the slice.
	OSMNodes []int64
}

// Builder assembles a Network. Nodes and segments keep the order in which they
// are added.
type Builder struct {
	net      *Network
	nodes    map[string]Node
	segments map[string]Segment
}

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	return &Builder{net: &Network{}, nodes: map[string]Node{}, segments: map[string]Segment{}}
}

// Node returns the node with this id, adding it, without coordinates, if it is
// new.
func (b *Builder) Node(id string) Node {
	node, ok := b.nodes[id]
	if !ok {
		node = Node(len(b.net.NodeIDs))
		b.nodes[id] = node
		b.net.NodeIDs = append(b.net.NodeIDs, id)
		b.net.Points = append(b.net.Points, Nowhere())
	}
	return node
}

// Place gives a node its coordinates.
func (b *Builder) Place(node Node, at orb.Point) { b.net.Points[node] = at }

// Add adds one direction of a road. Loops and parallel segments are allowed.
func (b *Builder) Add(l Link) (Segment, error) {
	n := b.net
	s := Segment(len(n.SegmentIDs))
	switch _, taken := b.segments[l.ID]; {
	case l.ID == "":
		return 0, errors.New("a segment has no id")
	case taken:
		return 0, fmt.Errorf("segment %q: %w", l.ID, ErrDuplicateID)
	case !isAmount(l.Length):
		return 0, fmt.Errorf("segment %q: %v is not a length", l.ID, l.Length)
	case !isAmount(l.FreeSpeed):
		return 0, fmt.Errorf("segment %q: %v is not a speed", l.ID, l.FreeSpeed)
	case s > 0 && l.HasCost != (len(n.Costs) > 0):
		return 0, fmt.Errorf("segment %q: every segment must have a cost, or none", l.ID)
	case s > 0 && (len(l.OSMNodes) > 0) != (len(n.OSMNodes) > 0):
		return 0, fmt.Errorf("segment %q: every segment must have OSM nodes, or none", l.ID)
	case len(l.OSMNodes) > 0 && len(l.OSMNodes) != len(l.Bends)+2:
		return 0, fmt.Errorf("segment %q: %d OSM nodes for %d points", l.ID, len(l.OSMNodes), len(l.Bends)+2)
	}
	b.segments[l.ID] = s
	n.SegmentIDs = append(n.SegmentIDs, l.ID)
	n.From, n.To = append(n.From, l.From), append(n.To, l.To)
	n.Names = append(n.Names, l.Name)
	n.Lengths = append(n.Lengths, l.Length)
	n.FreeSpeeds = append(n.FreeSpeeds, l.FreeSpeed)
	n.Lanes = append(n.Lanes, l.Lanes)
	if len(l.Bends) > 0 {
		n.Bends = append(padded(n.Bends, int(s)), l.Bends)
	}
	if l.HasCost {
		n.Costs = append(n.Costs, l.Cost)
	}
	if len(l.OSMNodes) > 0 {
		n.OSMNodes = append(n.OSMNodes, l.OSMNodes)
	}
	return s, nil
}

// Pass records that traffic passes from one segment to another with which it
// shares no node.
func (b *Builder) Pass(from, to Segment) {
	b.net.Passages = append(b.net.Passages, [2]Segment{from, to})
}

// Build returns the network, whose coordinates lie in the given space, or in
// Unplaced if no node was placed. The Builder must not be used again.
func (b *Builder) Build(space Space) *Network {
	n := b.net
	*b = Builder{}
	if slices.ContainsFunc(n.Points, Placed) {
		n.Space = space
	}
	if len(n.Bends) > 0 {
		n.Bends = padded(n.Bends, n.NumSegments())
	}
	return n
}

func padded(lines []orb.LineString, length int) []orb.LineString {
	return append(lines, make([]orb.LineString, length-len(lines))...)
}

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
