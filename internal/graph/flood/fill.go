package flood

// Fill gives a new label to start, and to every vertex that can be reached from it
// through vertices of start's old label, which must be another. It appends them to
// filled, the nearest first.
func Fill[V ~int32, L comparable](filled []V, adjacent func(V) []V, labels []L, start V, label L) []V {
	old := labels[start]
	filled, labels[start] = append(filled, start), label
	for next := len(filled) - 1; next < len(filled); next++ {
		for _, u := range adjacent(filled[next]) {
			if labels[u] == old {
				filled, labels[u] = append(filled, u), label
			}
		}
	}
	return filled
}
