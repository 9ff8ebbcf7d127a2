package neural

import (
	"math"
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

func TestProductGivesTheSameBitsAsPlainGoAndTheRightSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		m, k, n := tileRows*(1+rng.IntN(4)), 1+rng.IntN(40), Width*(1+rng.IntN(3))
		fast := product{c: random(rng, m*n), a: random(rng, m*k), b: random(rng, k*n), m: m, k: k, n: n, rowStep: k, columnStep: 1}
		if trial%2 == 0 {
			fast.rowStep, fast.columnStep = 1, m
		}
		plain := fast
		plain.c = random(rng, m*n)
		switch trial % 3 {
		case 1:
			fast.gate, plain.gate = fast.c, plain.c
		case 2:
			fast.gate = random(rng, m*n)
			fast.gate[0], plain.gate = 0, fast.gate
		}
		fast.run()
		plain.runPlain()
		for at, got := range fast.c {
			var want float64
			for i := range k {
				want += float64(fast.a[at/n*fast.rowStep+i*fast.columnStep]) * float64(fast.b[i*n+at%n])
			}
			if trial%3 == 1 && want < 0 || trial%3 == 2 && fast.gate[at] <= 0 {
				want = 0
			}
			if math.Float32bits(got) != math.Float32bits(plain.c[at]) || math.Abs(float64(got)-want) > 1e-4 {
				t.Fatalf("trial %d, entry %d: got %v, plain Go %v, want %v", trial, at, got, plain.c[at], want)
			}
		}
	}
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
