package neural

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

func random(rng *rand.Rand, n int) []float32 {
	numbers := make([]float32, n)
	for i := range numbers {
		numbers[i] = float32(rng.NormFloat64())
	}
	return numbers
}

// BenchmarkProduct shows why the product is our own.
func BenchmarkProduct(b *testing.B) {
	const size = 64
	rng := rand.New(rand.NewPCG(1, 1))
	p := product{c: make([]float32, Batch*size), a: random(rng, Batch*size), b: random(rng, size*size), m: Batch, k: size, n: size, rowStep: size, columnStep: 1}
	library := func() {
		gonum.Implementation{}.Sgemm(blas.NoTrans, blas.NoTrans, p.m, p.n, p.k, 1, p.a, size, p.b, size, 0, p.c, size)
	}
	for name, run := range map[string]func(){"assembly": p.run, "plain": p.runPlain, "gonum": library} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
		})
	}
}
