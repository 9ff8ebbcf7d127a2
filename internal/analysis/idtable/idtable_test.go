package idtable

import (
	"math/rand/v2"
	"testing"
)

func TestAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, stride := range []uint32{1, 1 << 16, 1<<32 - 1} {
		table, want := New(0), map[uint32]uint32{}
		for range 5000 {
			id, other, number := random.Uint32N(1000)*stride, random.Uint32N(1000)*stride, random.Uint32N(4)
			if want[id] != 0 {
				number++
			}
			before := table.Swap(id, number)
			if before != want[id] {
				t.Fatalf("id %d had %d; want %d", id, before, want[id])
			}
			want[id] = number
			if got := table.Get(other); got != want[other] {
				t.Fatalf("id %d has %d; want %d", other, got, want[other])
			}
		}
	}
}
