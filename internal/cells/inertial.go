package cells

import (
	"errors"
	"fmt"
	"slices"
)

// inertialDirections is how many directions are tried for each cut, except in very
// large pieces (see largePiece). It is OSRM's default.
const inertialDirections = 10

// Bisection is a graph cut into its components, and each of those in two, again
// and again.
type Bisection struct {
	nodes int
	roots []*branch
}

// branch is a connected piece, with either its two sides or its nodes.
type branch struct {
	size  int
	sides [2]*branch
	nodes []int32
}

// Inertial cuts a graph by inertial flow into levels of connected cells, each of
// at most its size in nodes. It uses every core, and gives the same cells on any
// number of them.
func Inertial(g *Graph, sizes []int) (Hierarchy, error) {
	if err := CheckSizes(sizes); err != nil {
		return nil, err
	}
	return Bisect(g, sizes[0]).Levels(sizes), nil
}

// CheckSizes refuses size limits that no hierarchy can have.
func CheckSizes(sizes []int) error {
	if len(sizes) == 0 {
		return errors.New("there must be at least one size")
	}
	for i, size := range sizes {
		if size < 1 {
			return fmt.Errorf("a cell cannot hold %d nodes; the least is 1", size)
		}
		if i > 0 && size <= sizes[i-1] {
			return fmt.Errorf("sizes must rise, finest level first, but %d follows %d", size, sizes[i-1])
		}
	}
	return nil
}

// Bisect cuts until no piece has more than limit nodes, which must be at least 1.
func Bisect(g *Graph, limit int) *Bisection {
	c := newCutter(inertialDirections)
	var grow func(g *Graph) *branch
	grow = func(g *Graph) *branch {
		b := &branch{size: g.Len()}
		if b.size <= limit {
			b.nodes = g.nodes
			return b
		}
		sides := c.cut(g)
		halves := g.split(sides)
		if sides[0] == right {
			slices.Reverse(halves)
		}
		eachPart(halves, func(i int, half *Graph) { b.sides[i] = grow(half) })
		return b
	}
	components := g.split(nil)
	b := &Bisection{g.Len(), make([]*branch, len(components))}
	eachPart(components, func(i int, component *Graph) { b.roots[i] = grow(component) })
	return b
}

// Bits returns for each node the side that it fell on in each cut of its
// component, from the first: 0 for the sources' and 1 for the sinks'.
func (b *Bisection) Bits() []string {
	bits := make([]string, b.nodes)
	var walk func(at *branch, path string)
	walk = func(at *branch, path string) {
		for _, v := range at.nodes {
			bits[v] = path
		}
		if at.nodes == nil {
			walk(at.sides[left], path+"0")
			walk(at.sides[right], path+"1")
		}
	}
	for _, root := range b.roots {
		walk(root, "")
	}
	return bits
}

// Levels makes a cell of each largest piece within a size. The sizes must rise,
// from at least the limit of the bisection.
func (b *Bisection) Levels(sizes []int) Hierarchy {
	levels := make([][]int32, len(sizes))
	for l, size := range sizes {
		levels[l] = make([]int32, b.nodes)
		cell := int32(-1)
		var walk func(at *branch, within bool)
		walk = func(at *branch, within bool) {
			if !within && at.size <= size {
				cell, within = cell+1, true
			}
			for _, v := range at.nodes {
				levels[l][v] = cell
			}
			if at.nodes == nil {
				walk(at.sides[left], within)
				walk(at.sides[right], within)
			}
		}
		for _, root := range b.roots {
			walk(root, false)
		}
	}
	return NewHierarchy(levels...)
}
