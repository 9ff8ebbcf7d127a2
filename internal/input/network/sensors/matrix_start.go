package sensors

import (
	"errors"
	"regexp"

	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

// startRows is enough rows for a log's values to change, and few enough to read at once.
const startRows = 50

var (
	writtenTime  = regexp.MustCompile(`\d[-/.]\d\d?[-/.]\d+[ T]\d\d?:\d\d`)
	errSeenStart = errors.New("seen enough")
)

// startsAsMatrix reports whether the first rows of a file could be those of a matrix, so
// that a long log need not be read to its end to be told from one.
func startsAsMatrix(f source.File) bool {
	t, err := table.Read(f, table.Options{NoHeader: true})
	if err != nil {
		return false
	}
	defer t.Close()
	// Ids above or beside the matrix move its diagonal by a column.
	diagonals, n := map[int]map[float64]bool{-1: {}, 0: {}, 1: {}}, 0
	possible := len(t.Header.Names) <= maxSensors+1
	_ = t.Each(func(row table.Row) error { // reading the matrix meets any error again
		for shift, seen := range diagonals {
			if at := n + shift; n > 0 && at < len(row.Cells) {
				seen[weight(t, row.Cells[at])] = true
			}
			if len(seen) > 1 {
				delete(diagonals, shift)
			}
		}
		n++
		possible = possible && len(diagonals) > 0 && !writtenTime.MatchString(row.Cells[0])
		if !possible || n == startRows {
			return errSeenStart
		}
		return nil
	})
	return possible
}
