package baseline

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxDenseSize = 120  // vertices; above it, iterating is quicker
	spareVectors = 6    // iterated beyond those wanted, which speeds up convergence
	tolerance    = 1e-4 // of a residual, as a share of the largest eigenvalue
	maxDegree    = 50   // of one filter
	maxGrowth    = 20   // the log of how far a filter may stretch one direction over another
)

// The iteration stops once the products of all vectors together have visited
// linkBudget links, but each vector gets between minProducts and maxProducts.
const (
	minProducts, maxProducts = 100, 600
	linkBudget               = 250_000_000
)

// symmetric is a sparse symmetric matrix with an empty diagonal, minus the outer
// product of a vector with itself.
type symmetric struct {
	n          int
	links      []affinity
	subtracted []float64 // nil for none
	low, high  float64   // bounds on the eigenvalues
}

// addProduct adds scale·M·x to y.
func (m *symmetric) addProduct(y []float64, scale float64, x []float64) {
	for _, l := range m.links {
		w := scale * l.weight
		y[l.a] += w * x[l.b]
		y[l.b] += w * x[l.a]
	}
	if m.subtracted != nil {
		floats.AddScaled(y, -scale*floats.Dot(m.subtracted, x), m.subtracted)
	}
}

// leading returns the k largest eigenvalues, falling, and their vectors as rows.
func (m *symmetric) leading(k int, rng *rand.Rand) ([]float64, *mat.Dense) {
	if m.n <= maxDenseSize {
		return decompose(m.dense(), k)
	}
	return m.iterate(k, rng)
}

func (m *symmetric) dense() *mat.SymDense {
	d := mat.NewSymDense(m.n, nil)
	for _, l := range m.links {
		d.SetSym(int(l.a), int(l.b), l.weight)
	}
	if m.subtracted != nil {
		d.SymRankOne(d, -1, mat.NewVecDense(m.n, m.subtracted))
	}
	return d
}

func decompose(d *mat.SymDense, k int) ([]float64, *mat.Dense) {
	var eigen mat.EigenSym
	if !eigen.Factorize(d, true) {
		panic("baseline: a finite symmetric matrix has no eigenvectors")
	}
	var columns mat.Dense
	eigen.VectorsTo(&columns)
	n, rising := d.SymmetricDim(), eigen.RawValues()
	values, vectors := make([]float64, k), mat.NewDense(k, n, nil)
	for i := range k {
		values[i] = rising[n-1-i]
		mat.Col(vectors.RawRowView(i), n-1-i, &columns)
	}
	return values, vectors
}

// iterate is subspace iteration with Chebyshev filters. Unlike Lanczos from one
// vector, it finds repeated eigenvalues, which separate regions give. If it stops
// on its budget, what is still mixed into the vectors has nearly their
// eigenvalues, and so stands for cuts that are nearly as good.
func (m *symmetric) iterate(k int, rng *rand.Rand) ([]float64, *mat.Dense) {
	width := k + spareVectors
	basis, spare := mat.NewDense(width, m.n, nil), mat.NewDense(width, m.n, nil)
	for i, data := 0, basis.RawMatrix().Data; i < len(data); i++ {
		data[i] = rng.Float64() - 0.5
	}
	budget := max(minProducts, min(maxProducts, linkBudget/width/len(m.links)))
	for products := 0; ; {
		orthonormalize(basis)
		values, rotation := decompose(m.project(basis, spare), width)
		spare.Mul(rotation, basis)
		basis, spare = spare, basis
		if products >= budget || m.converged(values[:k], basis, spare.RawRowView(0)) {
			return values[:k], basis.Slice(0, k, 0, m.n).(*mat.Dense)
		}
		// The filter damps all from low up to the least value in the basis.
		radius := max((values[width-1]-m.low)/2, tolerance*(m.high-m.low))
		centre := m.low + radius
		growth := math.Acosh(max(1, (m.high-centre)/radius))
		degree := int(max(1, min(maxDegree, maxGrowth/growth)))
		var wg sync.WaitGroup
		for i := range width {
			wg.Go(func() { m.filter(basis.RawRowView(i), spare.RawRowView(i), centre, radius, degree) })
		}
		wg.Wait()
		products += degree
	}
}

// project returns the matrix as seen in an orthonormal basis.
func (m *symmetric) project(basis, scratch *mat.Dense) *mat.SymDense {
	width, _ := basis.Dims()
	small, image := mat.NewSymDense(width, nil), scratch.RawRowView(0)
	for i := range width {
		clear(image)
		m.addProduct(image, 1, basis.RawRowView(i))
		for j := range i + 1 {
			small.SetSym(i, j, floats.Dot(image, basis.RawRowView(j)))
		}
	}
	return small
}

func (m *symmetric) converged(values []float64, basis *mat.Dense, residual []float64) bool {
	for i := len(values) - 1; i >= 0; i-- {
		floats.ScaleTo(residual, -values[i], basis.RawRowView(i))
		m.addProduct(residual, 1, basis.RawRowView(i))
		if floats.Norm(residual, 2) > tolerance*math.Abs(values[0]) {
			return false
		}
	}
	return true
}

// filter multiplies x by a Chebyshev polynomial of (M − centre)/radius.
func (m *symmetric) filter(x, scratch []float64, centre, radius float64, degree int) {
	now, before := x, scratch
	clear(before)
	scale := 1 / radius
	for range degree {
		shift := scale * centre
		for i, v := range now {
			before[i] = -shift*v - before[i]
		}
		m.addProduct(before, scale, now)
		now, before, scale = before, now, 2/radius
	}
	copy(x, now)
}

// orthonormalize is Gram-Schmidt on the rows, twice over because a filter leaves
// them nearly parallel.
func orthonormalize(basis *mat.Dense) {
	for i := range basis.RawMatrix().Rows {
		x := basis.RawRowView(i)
		for range 2 {
			for j := range i {
				y := basis.RawRowView(j)
				floats.AddScaled(x, -floats.Dot(x, y), y)
			}
			normalize(x)
		}
	}
}
