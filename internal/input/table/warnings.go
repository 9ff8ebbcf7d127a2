package table

import (
	"fmt"
	"slices"
)

// warnings counts what was guessed or skipped, with the first case of each kind.
type warnings []warning

type warning struct {
	kind, first string
	count       int
}

// add records what was done to a row. Later rows of the same kind are only counted.
func (ws *warnings) add(row Row, kind string) {
	if !ws.countAnother(kind) {
		cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
		*ws = append(*ws, warning{kind, fmt.Sprintf("%v: %s: %s", row.Place, kind, QuoteSome(cells)), 1})
	}
}

// addf adds a warning that is not grouped with others.
func (ws *warnings) addf(format string, args ...any) {
	*ws = append(*ws, warning{first: fmt.Sprintf(format, args...), count: 1})
}

// countAnother counts one more case of a kind. It returns false if there has been none
// yet.
func (ws warnings) countAnother(kind string) bool {
	for i := range ws {
		if ws[i].kind == kind {
			ws[i].count++
			return true
		}
	}
	return false
}

func (ws warnings) list() (texts []string) {
	for _, w := range ws {
		if w.count > 1 {
			w.first += fmt.Sprintf(" (and %d more)", w.count-1)
		}
		texts = append(texts, w.first)
	}
	return texts
}
