// Package baseline holds the methods that the tracker is measured against. It
// does no I/O, and the same input always gives the same result.
//
// Its constants are limits on work, or fill gaps in the papers. No measurement shows
// that they give these methods their best partitions.
package baseline

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailback/tailback/logical"
	"github.com/tailback/tailback/road"
)

// AlphaCut divides the road graph into k connected parts by the two stages of
// α-Cut: it shrinks the graph, and clusters what remains by eigenvectors. The
// parts have the labels below k, and each island has a label of its own after
// them. If there are fewer than k segments, each is a part.
func AlphaCut(g *road.Graph, levels road.Levels, k int) []int32 {
	s := newSupergraph(g, levels, k)
	return s.spread(s.divide(alphaMatrix, k, k))
}

// AlphaCutBlocks divides one tick's block graph into k connected partitions by
// the second stage of α-Cut. Its ids and islands are as in logical.Graph.Partition.
func AlphaCutBlocks(g *road.Graph, levels road.Levels, blocks []road.Block, k int) (logical.Assignment, error) {
	ids := slices.Compact(slices.Clone(blocks))
	slices.Sort(ids)
	ids = slices.Clone(slices.Compact(ids))
	if k < 1 || k > len(ids) {
		return logical.Assignment{}, fmt.Errorf("cannot make %d partitions of %d blocks; choose k from 1 to %[2]d", k, len(ids))
	}
	block, first := make([]int32, len(blocks)), make([]road.Segment, len(ids))
	for s, id := range blocks {
		b, _ := slices.BinarySearch(ids, id)
		block[s], first[b] = int32(b), road.Segment(s)
	}
	onMainland := mainland(g, levels, func(s road.Segment) int32 { return block[s] }, k)
	s := contract(g, levels, numberPieces(g, block, onMainland, g.Len()))
	part := s.divide(alphaMatrix, k, k)

	a := logical.Assignment{Blocks: ids, Partitions: make([]logical.Partition, len(ids))}
	for b, member := range first {
		if v := s.vertex[member]; v != onIsland {
			a.Partitions[b] = logical.Partition(part[v] + 1)
		}
	}
	return a, nil
}

// alphaMatrix turns the weights A, with degrees d, into A − d·dᵀ/Σd. That is the
// α-Cut matrix with its sign changed, so that the largest eigenvalues are wanted.
func alphaMatrix(n int, links []affinity) *symmetric {
	degrees := weightedDegrees(n, links)
	roots, reach := make([]float64, n), make([]float64, n)
	var total float64
	for v, d := range degrees {
		roots[v], total = math.Sqrt(d), total+d
	}
	// For any positive x, no eigenvalue of A is larger in size than the largest
	// (A·x)ᵢ/xᵢ. The roots of the degrees keep that tight beside a hub.
	for _, l := range links {
		reach[l.a] += l.weight * roots[l.b] / roots[l.a]
		reach[l.b] += l.weight * roots[l.a] / roots[l.b]
	}
	radius := slices.Max(reach)
	floats.Scale(1/math.Sqrt(total), degrees)
	return &symmetric{n: n, links: links, subtracted: degrees, low: -radius - floats.Dot(degrees, degrees), high: radius}
}
