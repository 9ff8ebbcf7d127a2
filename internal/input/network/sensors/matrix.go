package sensors

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

// IsMatrix reports whether a file is a square of numbers whose diagonal has one
// value throughout, unlike a log that happens to be square.
func IsMatrix(f source.File) bool {
	if !startsAsMatrix(f) {
		return false
	}
	g, err := ReadMatrix(f, func(string) {})
	if err != nil {
		return false
	}
	diagonal := make([]float64, g.count)
	for _, p := range g.pairs {
		if p.from == p.to {
			diagonal[p.from] = p.weight
		}
	}
	return len(slices.Compact(diagonal)) == 1
}

// ReadMatrix reads a square of numbers, in which one above zero joins the sensor
// of its row to that of its column. Ids may stand above it, beside it or both.
func ReadMatrix(f source.File, notice func(string)) (*Graph, error) {
	t, err := table.Read(f, table.Options{NoHeader: true})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	defer t.Warn(notice)
	if len(t.Header.Names) > maxSensors+1 {
		return nil, fmt.Errorf("%s: a matrix may have %d sensors; give more as a list", f.Name, maxSensors)
	}
	number := func(cell string) float64 { return weight(t, cell) }
	// Only the count of rows tells whether the first row and column are ids, so
	// they are held back, and the other cells keep their places in the file.
	g := &Graph{}
	var top, side []string
	put := func(row, column int, cell string) error {
		if w := number(cell); math.IsNaN(w) || w < 0 {
			return fmt.Errorf("row %d, column %d: %s is not a number from 0 up", row+1, column+1, table.Quote(cell))
		} else if w > 0 {
			return g.add(row, column, w)
		}
		return nil
	}
	err = t.Each(func(row table.Row) error {
		side = append(side, strings.Clone(row.Cells[0]))
		if top == nil {
			top = slices.Clone(row.Cells)
			return nil
		} else if len(side) > len(top)+1 {
			return row.Errorf("there are too many rows for a matrix of %d columns", len(top))
		}
		for column := 1; column < len(top); column++ {
			if err := put(len(side)-1, column, row.Cells[column]); err != nil {
				return row.Errorf("%w", err)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var idRows, idColumns int // the rows and columns of ids
	switch rows, columns := len(side), len(top); {
	case rows < 2 || columns < 2 || rows < columns-1:
		return nil, fmt.Errorf("%s: %d rows of %d columns are not a square matrix", f.Name, rows, columns)
	case rows > columns:
		g.ids, idRows = top, 1
	case rows < columns:
		g.ids, idColumns = side, 1
	case math.IsNaN(number(top[0])) || top[0] == "" && !slices.Contains(top[1:], "") && sameIDs(top[1:], side[1:]):
		g.ids, idRows, idColumns = top[1:], 1, 1
		if !sameIDs(top[1:], side[1:]) {
			return nil, fmt.Errorf("%s: the rows of the matrix do not have the ids of its columns, in their order", f.Name)
		}
	}
	for column := idColumns; idRows == 0 && column < len(top) && err == nil; column++ {
		err = put(0, column, top[column])
	}
	for row := 1; idColumns == 0 && row < len(side) && err == nil; row++ {
		err = put(row, 0, side[row])
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name, err)
	}
	for i := range g.pairs {
		g.pairs[i].from -= road.Segment(idRows)
		g.pairs[i].to -= road.Segment(idColumns)
	}
	g.count = len(side) - idRows
	return g, nil
}

// weight reads a cell of a matrix, in which 0 joins nothing.
func weight(t *table.Reader, cell string) float64 {
	if cell == "0" || cell == "" || infinite(cell) {
		return 0
	}
	return t.Number(cell)
}

func sameIDs(a, b []string) bool {
	return slices.EqualFunc(a, b, func(x, y string) bool { return sites.Plain(x) == sites.Plain(y) })
}
