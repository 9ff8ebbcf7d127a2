package store

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheBestOrderIsTheFirstOfTheShortest(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		column, width := make([]uint32, random.IntN(12)), random.IntN(33)
		for i := range column {
			column[i] = []uint32{random.Uint32(), 1<<32 - 1}[random.IntN(2)] >> (32 - random.IntN(width+1))
		}
		var sizes []int
		for order := range orders {
			sizes = append(sizes, len(appendShort(nil, slices.Repeat(column, 8), order))) // eight times over, a byte for each bit
		}
		if got, want := bestOrder(column), slices.Index(sizes, slices.Min(sizes)); got != want {
			t.Fatalf("%v has order %d; want %d", column, got, want)
		}
	}
}
