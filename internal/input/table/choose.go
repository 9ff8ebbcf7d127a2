package table

// candidate is one of several tables in a file: a sheet, or a JSON array.
type candidate struct {
	name     string
	size     int
	accepted bool // by Options.IsHeader
}

// choose returns the index of the largest accepted candidate, or of the largest of all
// if none is accepted. It also names the others that the user might have meant.
func choose(candidates []candidate) (best int, others []string) {
	for i, o := range candidates {
		if b := candidates[best]; o.accepted && !b.accepted || o.accepted == b.accepted && o.size > b.size {
			best = i
		}
	}
	for i, o := range candidates {
		if i != best && o.accepted == candidates[best].accepted {
			others = append(others, o.name)
		}
	}
	return best, others
}
