package zoning

import "slices"

// Drawing is the cells by segment, as the map needs them.
type Drawing struct {
	Levels []DrawnLevel `json:"levels"`
}

// DrawnLevel is one level of a Drawing.
type DrawnLevel struct {
	Cell   []int32 `json:"cell"`   // by segment; -1 if it runs between two
	Colour []int   `json:"colour"` // by cell; from 0, and not that of a neighbour
}

// palette is how many colours are used in turn. A cell gets a higher number only
// if its neighbours have all of these. The value is a matter of looks, and was not measured.
const palette = 11

// Draw lays the cells out by segment. It leaves out the coarsest levels if they
// only repeat the one before.
func (z *Zoning) Draw() Drawing {
	levels := len(z.Levels)
	for levels > 1 && z.Levels[levels-1].Cells == z.Levels[levels-2].Cells {
		levels--
	}
	d := Drawing{make([]DrawnLevel, levels)}
	for l := range levels {
		d.Levels[l] = z.drawLevel(l)
	}
	return d
}

func (z *Zoning) drawLevel(l int) DrawnLevel {
	net, cell := z.net, z.hierarchy[l]
	drawn := DrawnLevel{make([]int32, net.NumSegments()), make([]int, z.Levels[l].Cells)}
	earlier := make([][]int32, len(drawn.Colour)) // by cell, its neighbours of lower number
	addNeighbours := func(a, b int32) {
		if a != b {
			earlier[max(a, b)] = append(earlier[max(a, b)], min(a, b))
		}
	}
	for s, from := range net.From {
		a, b := cell[from], cell[net.To[s]]
		addNeighbours(a, b)
		drawn.Cell[s] = a
		if a != b {
			drawn.Cell[s] = -1
		}
	}
	for _, p := range net.Passages {
		addNeighbours(cell[net.To[p[0]]], cell[net.From[p[1]]])
	}
	for c, neighbours := range earlier {
		for try := 0; ; try++ {
			drawn.Colour[c] = try
			if try < palette {
				drawn.Colour[c] = (c + try) % palette
			}
			if !slices.ContainsFunc(neighbours, func(n int32) bool { return drawn.Colour[n] == drawn.Colour[c] }) {
				break
			}
		}
	}
	return drawn
}
