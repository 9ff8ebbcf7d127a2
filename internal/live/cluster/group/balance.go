package group

import (
	"cmp"
	"maps"
	"slices"
)

// member is what an instance tells the group about itself.
type member struct {
	URL        string   `json:"url"`
	Offers     []string `json:"offers"`     // the networks that it can track
	Holds      []string `json:"holds"`      // those that it tracks now
	Generation int32    `json:"generation"` // in which it was given them
}

// balance returns the owner of each network that any member offers. A network
// stays where it is unless moving it evens the load.
func balance(members map[string]member) map[string]string {
	// Of two that hold a network, the one that missed a generation has lost it.
	ids := slices.SortedFunc(maps.Keys(members), func(a, b string) int {
		return cmp.Or(cmp.Compare(members[b].Generation, members[a].Generation), cmp.Compare(a, b))
	})
	owners, load, able := map[string]string{}, map[string]int{}, map[string][]string{}
	for _, id := range ids {
		for _, network := range members[id].Offers {
			able[network] = append(able[network], id)
			if owners[network] == "" && slices.Contains(members[id].Holds, network) {
				owners[network] = id
				load[id]++
			}
		}
	}
	lightest := func(network string) string {
		return slices.MinFunc(able[network], func(a, b string) int { return load[a] - load[b] })
	}
	networks := slices.Sorted(maps.Keys(able))
	for _, network := range networks {
		if owners[network] == "" {
			owners[network] = lightest(network)
			load[owners[network]]++
		}
	}
	for {
		move, gap := "", 1
		for _, network := range networks {
			if g := load[owners[network]] - load[lightest(network)]; g > gap {
				move, gap = network, g
			}
		}
		if move == "" {
			return owners
		}
		to := lightest(move)
		load[owners[move]]--
		load[to]++
		owners[move] = to
	}
}
