package table

import (
	"fmt"
	"slices"
)

// doubts counts what was guessed or skipped, with the first case of each kind.
type doubts []doubt

type doubt struct {
	kind, first string
	count       int
}

// add notes what was done to a row.
func (ds *doubts) add(row Row, kind string) {
	if !ds.again(kind) {
		cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
		*ds = append(*ds, doubt{kind, fmt.Sprintf("%v: %s: %s", row.Place, kind, QuoteSome(cells)), 1})
	}
}

// note notes something in full.
func (ds *doubts) note(format string, args ...any) {
	*ds = append(*ds, doubt{first: fmt.Sprintf(format, args...), count: 1})
}

// again counts another case of a kind, if there has been one.
func (ds doubts) again(kind string) bool {
	for i := range ds {
		if ds[i].kind == kind {
			ds[i].count++
			return true
		}
	}
	return false
}

func (ds doubts) list() (texts []string) {
	for _, d := range ds {
		if d.count > 1 {
			d.first += fmt.Sprintf(" (and %d more)", d.count-1)
		}
		texts = append(texts, d.first)
	}
	return texts
}
