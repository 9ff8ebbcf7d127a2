package table

// offer is one of several tables in a file: a sheet, or a JSON array.
type offer struct {
	name     string
	size     int
	accepted bool // by Options.IsHeader
}

// choose returns the position of the largest offer that was accepted, or of the
// largest if none was, and the names of the others that might have been meant.
func choose(offers []offer) (best int, rivals []string) {
	for i, o := range offers {
		if b := offers[best]; o.accepted && !b.accepted || o.accepted == b.accepted && o.size > b.size {
			best = i
		}
	}
	for i, o := range offers {
		if i != best && o.accepted == offers[best].accepted {
			rivals = append(rivals, o.name)
		}
	}
	return best, rivals
}
