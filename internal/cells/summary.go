package cells

import (
	"slices"

	"github.com/tailback/tailback/road"
)

// Summary describes one level of a hierarchy. A passage between two cells makes
// border, entry and exit nodes just as a segment does.
type Summary struct {
	Level int `json:"level"` // from 1, the finest
	Cells int `json:"cells"`

	// The sizes of cells, in nodes. Of two in the middle, the median is the larger.
	Smallest int `json:"smallest"`
	Median   int `json:"median"`
	Largest  int `json:"largest"`

	CutSegments int `json:"cut_segments"` // with their ends in two cells
	CutPassages int `json:"cut_passages"`
	BorderNodes int `json:"border_nodes"` // entries, exits or both
	EntryNodes  int `json:"entry_nodes"`  // where traffic arrives from another cell
	ExitNodes   int `json:"exit_nodes"`   // where it leaves for another
}

// Summarize describes each level of a hierarchy of the network, finest first.
func Summarize(net *road.Network, h Hierarchy) []Summary {
	summaries := make([]Summary, len(h))
	for l, cell := range h {
		s := &summaries[l]
		s.Level, s.Cells = l+1, h.Cells(l)
		s.measureSizes(cell)
		s.countCrossings(net, cell)
	}
	return summaries
}

func (s *Summary) measureSizes(cell []int32) {
	if s.Cells == 0 {
		return
	}
	sizes := make([]int, s.Cells)
	for _, c := range cell {
		sizes[c]++
	}
	slices.Sort(sizes)
	s.Smallest, s.Median, s.Largest = sizes[0], sizes[s.Cells/2], sizes[s.Cells-1]
}

func (s *Summary) countCrossings(net *road.Network, cell []int32) {
	entry, exit := make([]bool, len(cell)), make([]bool, len(cell))
	cross := func(from, to road.Node, count *int) {
		if cell[from] != cell[to] {
			exit[from], entry[to] = true, true
			*count++
		}
	}
	for segment, from := range net.From {
		cross(from, net.To[segment], &s.CutSegments)
	}
	for _, p := range net.Passages {
		cross(net.To[p[0]], net.From[p[1]], &s.CutPassages)
	}
	for v := range cell {
		if entry[v] {
			s.EntryNodes++
		}
		if exit[v] {
			s.ExitNodes++
		}
		if entry[v] || exit[v] {
			s.BorderNodes++
		}
	}
}
