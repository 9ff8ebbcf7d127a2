package baseline

import (
	"slices"

	"github.com/tailback/tailback/internal/graph/ward"
	"github.com/tailback/tailback/road"
)

const (
	classShare = 0.95 // of the variance, which the classes of level must explain
	maxClasses = 16
)

// classBounds is k-means on the known levels, with as few classes as explain
// classShare of their variance. It returns the highest level of each class but
// the last. Each new class starts from the split that gains most.
func classBounds(levels road.Levels) []road.Level {
	sorted := slices.DeleteFunc(slices.Clone(levels), func(l road.Level) bool { return !l.Known() })
	slices.Sort(sorted)
	below := make([]road.Tally, len(sorted)+1)
	var total float64
	for i, l := range sorted {
		total += ward.Cost(below[i], road.TallyOf(l))
		below[i+1] = below[i].Plus(road.TallyOf(l))
	}
	cuts := []int{0, len(sorted)} // class c is sorted[cuts[c]:cuts[c+1]]
	for range maxClasses - 1 {
		var explained, best float64
		var class, at int
		for c := range len(cuts) - 1 {
			start, end := below[cuts[c]], below[cuts[c+1]]
			explained += ward.Cost(start, end.Minus(start))
			for i := cuts[c] + 1; i < cuts[c+1]; i++ {
				if sorted[i] == sorted[i-1] {
					continue
				}
				if gain := ward.Cost(below[i].Minus(start), end.Minus(below[i])); gain > best {
					best, class, at = gain, c, i
				}
			}
		}
		if best == 0 || explained >= classShare*total {
			break
		}
		cuts = slices.Insert(cuts, class+1, at)
		adjustCuts(cuts, sorted, below)
	}
	var bounds []road.Level
	for _, cut := range cuts[1 : len(cuts)-1] {
		bounds = append(bounds, sorted[cut-1])
	}
	return bounds
}

// adjustCuts is Lloyd's algorithm on a line: each cut goes halfway between the
// means on its two sides, unless that would empty a class.
func adjustCuts(cuts []int, sorted road.Levels, below []road.Tally) {
	mean := func(c int) road.Level { return below[cuts[c+1]].Minus(below[cuts[c]]).Mean() }
	for range maxRounds {
		for c := 1; c < len(cuts)-1; c++ {
			if at, _ := slices.BinarySearch(sorted, (mean(c-1)+mean(c))/2+1); cuts[c-1] < at && at < cuts[c+1] {
				cuts[c] = at
			}
		}
	}
}
