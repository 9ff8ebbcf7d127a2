package sites

import (
	"slices"

	"github.com/tailback/tailback/internal/input/table"
)

// Log is what the readers of sites and of networks may know of the log that they go with.
// It is zero if there is none.
type Log struct {
	IDs        []string // of its sites or segments, each once
	IDColumn   string
	TimeColumn string
	SameFile   bool // the file that is being read is one of the log's
}

// Count returns how many of the log's ids are among the values, in any spelling.
func (l Log) Count(values []string) (count int) {
	found := make(map[string]bool, len(values))
	for _, value := range values {
		found[Plain(value)] = true
	}
	for _, id := range l.IDs {
		if found[Plain(id)] {
			count++
		}
	}
	return count
}

// FindIDs returns the named columns that hold the log's ids better than the stated ids
// do, which may be nil, and how many they hold. There are several only if they tie.
//
// Small numbers match by chance. So a column with the name of the log's own comes first, and
// any other must match half of the ids or of the rows, and over twice as many as the stated ids.
func (l Log) FindIDs(names []string, columns [][]string, stated []string) (best []int, count int) {
	matched := l.Count(stated)
	for at, values := range columns {
		n, name := l.Count(values), table.LettersAndDigits(names[at])
		switch sameName := name != "" && name == table.LettersAndDigits(l.IDColumn); {
		case n == 0:
		case sameName && slices.Equal(values, stated):
			return nil, 0
		case sameName && n >= matched:
			return []int{at}, n
		case n <= 2*matched || 2*n < min(len(l.IDs), len(values)) || n < count || !mostlyDistinct(values):
		case n > count:
			best, count = []int{at}, n
		case !slices.ContainsFunc(best, func(other int) bool { return slices.Equal(columns[other], values) }):
			best = append(best, at)
		}
	}
	return best, count
}

func mostlyDistinct(values []string) bool {
	return 2*len(slices.Compact(slices.Sorted(slices.Values(values)))) > len(values)
}
