package group

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBalanceIsEvenAndMovesNoMoreThanItMust(t *testing.T) {
	for seed := range uint64(200) {
		dice := rand.New(rand.NewPCG(seed, 1))
		var networks []string
		for i := range 1 + dice.IntN(12) {
			networks = append(networks, fmt.Sprint("n", i))
		}
		var ids []string
		var before map[string]string
		for step := range 20 {
			joins := len(ids) < 2 || dice.IntN(2) == 0
			if joins {
				ids = append(ids, fmt.Sprint(dice.IntN(100), "-", step))
			} else {
				gone := dice.IntN(len(ids))
				ids = slices.Delete(ids, gone, gone+1)
			}
			members := map[string]member{}
			for _, id := range ids {
				members[id] = member{Offers: networks, Holds: slices.DeleteFunc(slices.Clone(networks), func(n string) bool { return before[n] != id })}
			}
			owners, load, moved := balance(members), make([]int, len(ids)), 0
			for _, n := range networks {
				load[slices.Index(ids, owners[n])]++
				if owners[n] != before[n] && slices.Contains(ids, before[n]) {
					moved++
				}
			}
			if slices.Max(load)-slices.Min(load) > 1 || !joins && moved > 0 || moved > len(networks)/len(ids) {
				t.Fatalf("seed %d: from %v to %v among %v", seed, before, owners, ids)
			}
			before = owners
		}
	}
}

func TestBalanceHeedsOffersAndGenerations(t *testing.T) {
	got := balance(map[string]member{
		"a-woken":  {Offers: []string{"x"}, Holds: []string{"x"}, Generation: 1},
		"b-owner":  {Offers: []string{"x"}, Holds: []string{"x"}, Generation: 2},
		"c-only":   {Offers: []string{"y", "z"}},
		"d-failed": {Holds: []string{"z"}, Generation: 2},
	})
	if want := map[string]string{"x": "b-owner", "y": "c-only", "z": "c-only"}; !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
