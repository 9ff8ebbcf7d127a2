package baseline

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

const (
	// maxVectors bounds the cost of a large k, which grows with its square.
	maxVectors = 40
	// minAffinity keeps the degree of an outlier above zero.
	minAffinity = 1e-9
)

// affinity is the weight of the link between two vertices.
type affinity struct {
	a, b   int32
	weight float64
}

// divide returns the part of each vertex. It clusters the vertices by the leading
// eigenvectors of a matrix of their affinities, separates each cluster into
// connected pieces, and joins pieces until k remain.
func (s *supergraph) divide(matrix func(n int, links []affinity) *symmetric, clusters, k int) []int32 {
	n := len(s.Tallies)
	if links := s.affinities(); n > clusters && len(links) > 0 && k > 1 {
		rng := rand.New(rand.NewPCG(1, 2))
		_, vectors := matrix(n, links).leading(min(clusters, maxVectors), rng)
		if piece, count := s.separate(kMeans(unitRows(vectors), clusters, rng)); count >= k {
			return s.join(piece, count, k)
		}
	}
	alone := make([]int32, n)
	for v := range alone {
		alone[v] = int32(v)
	}
	return s.join(alone, n, k)
}

// affinities weighs neighbours of levels a and b by exp(−(a − b)²/2σ²), where σ²
// is the variance of the vertices' levels, each counted by its known segments.
// An unknown level differs from no other.
func (s *supergraph) affinities() []affinity {
	var whole road.Tally
	var squares float64
	for _, t := range s.Tallies {
		squares += ward.Cost(whole, t)
		whole = whole.Plus(t)
	}
	var links []affinity
	for a, t := range s.Tallies {
		for _, border := range s.Borders[a] {
			if int(border.To) < a {
				continue
			}
			weight := 1.0
			if u := s.Tallies[border.To]; t.Known > 0 && u.Known > 0 && squares > 0 {
				gap := float64(t.Sum)/float64(t.Known) - float64(u.Sum)/float64(u.Known)
				weight = max(minAffinity, math.Exp(-gap*gap*float64(whole.Known)/(2*squares)))
			}
			links = append(links, affinity{int32(a), border.To, weight})
		}
	}
	return links
}

func weightedDegrees(n int, links []affinity) []float64 {
	degrees := make([]float64, n)
	for _, l := range links {
		degrees[l.a] += l.weight
		degrees[l.b] += l.weight
	}
	return degrees
}

// unitRows gives each vertex a row of its entries in the vectors, of length 1.
func unitRows(vectors *mat.Dense) *mat.Dense {
	points := mat.DenseCopyOf(vectors.T())
	for v := range points.RawMatrix().Rows {
		normalize(points.RawRowView(v))
	}
	return points
}

func normalize(x []float64) {
	if square := floats.Dot(x, x); square > 0 {
		floats.Scale(1/math.Sqrt(square), x)
	}
}

// separate numbers the connected pieces of the clusters.
func (s *supergraph) separate(cluster []int32) (piece []int32, count int) {
	piece = make([]int32, len(cluster))
	seen := make([]bool, len(cluster))
	var queue []int32
	for v := range int32(len(cluster)) {
		if seen[v] {
			continue
		}
		seen[v], queue = true, append(queue[:0], v)
		for i := 0; i < len(queue); i++ {
			piece[queue[i]] = int32(count)
			for _, border := range s.Borders[queue[i]] {
				if u := border.To; !seen[u] && cluster[u] == cluster[v] {
					seen[u], queue = true, append(queue, u)
				}
			}
		}
		count++
	}
	return piece, count
}

// join merges the pieces that are most alike until k remain, and returns the part
// of each vertex, in the memory of piece.
func (s *supergraph) join(piece []int32, count, k int) []int32 {
	var g pieceGraph
	g.Reset(count)
	for v, p := range piece {
		g.Tallies[p] = g.Tallies[p].Plus(s.Tallies[v])
		for _, border := range s.Borders[v] {
			if q := piece[border.To]; p < q {
				g.Connect(p, q, border.Pairs)
			}
		}
	}
	root := new(ward.Shrinker).Shrink(&g.Graph, k, &g)
	for v, p := range piece {
		piece[v] = root[p]
	}
	return renumber(piece)
}

// pieceGraph merges by Ward's cost, and among equals the smallest first.
type pieceGraph struct{ ward.Graph }

func (g *pieceGraph) Price(a int32, border ward.Border) float64 {
	t, u := g.Tallies[a], g.Tallies[border.To]
	return ward.Cost(t, u) + 1e-9*float64(t.Size+u.Size)
}

func (g *pieceGraph) Join(a, b int32) int32 {
	if len(g.Borders[b]) > len(g.Borders[a]) {
		return b
	}
	return a
}
