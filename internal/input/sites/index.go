package sites

import (
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/quadtree"

	"github.com/tailback/tailback/road"
)

// Index finds points of a plane by where they are.
type Index struct {
	tree  *quadtree.Quadtree
	found []orb.Pointer
}

// position holds all the points at one position, which keeps the tree shallow.
type position struct {
	at      orb.Point
	members []int
}

func (s *position) Point() orb.Point { return s.at }

// NewIndex indexes those of the points that are placed.
func NewIndex(points []orb.Point) *Index {
	placed := slices.DeleteFunc(slices.Clone(points), func(p orb.Point) bool { return !road.Placed(p) })
	x := &Index{tree: quadtree.New(orb.MultiPoint(placed).Bound())}
	positions := map[orb.Point]*position{}
	for i, p := range points {
		if !road.Placed(p) {
			continue
		}
		if positions[p] == nil {
			positions[p] = &position{at: p}
			_ = x.tree.Add(positions[p]) // fails only outside the bound
		}
		positions[p].members = append(positions[p].members, i)
	}
	return x
}

// Within returns the positions in the list of the points in a box, in rising order.
func (x *Index) Within(box orb.Bound) []int {
	x.found = x.tree.InBound(x.found[:0], box)
	return x.members()
}

// Nearest is like Within, for the points at the k places nearest to p that are
// within maxDistance of it.
func (x *Index) Nearest(p orb.Point, k int, maxDistance float64) []int {
	x.found = x.tree.KNearest(x.found[:0], p, k, maxDistance)
	return x.members()
}

func (x *Index) members() []int {
	var members []int
	for _, s := range x.found {
		members = append(members, s.(*position).members...)
	}
	slices.Sort(members)
	return members
}
