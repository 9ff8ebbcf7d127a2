package minheap

import (
	"cmp"
	"slices"
	"testing"

	"github.com/tailback/tailback/internal/testkit/roadtest"
)

func TestHeapEqualsScan(t *testing.T) {
	for seed, rng := range roadtest.Seeds(100) {
		var heap Heap
		var list []Item
		for step := int32(0); step < 300 || len(list) > 0; step++ {
			if step < 300 && (len(list) == 0 || rng.IntN(5) < 3) {
				item := Item{float64(rng.IntN(20)), rng.Int32N(50)}
				heap.Push(item.Key, item.ID)
				list = append(list, item)
				continue
			}
			want := slices.MinFunc(list, func(a, b Item) int { return cmp.Or(cmp.Compare(a.Key, b.Key), cmp.Compare(a.ID, b.ID)) })
			at := slices.Index(list, want)
			list = slices.Delete(list, at, at+1)
			if got := heap.Pop(); got != want || len(heap) != len(list) {
				t.Fatalf("seed %d: popped %v leaving %d, want %v leaving %d", seed, got, len(heap), want, len(list))
			}
		}
	}
}
