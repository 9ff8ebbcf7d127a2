package answer

import (
	"io"
	"math"
	"slices"

	"github.com/tailback/tailback/internal/output"
	"github.com/tailback/tailback/internal/route"
)

// Table is the answer about every pair of some starts and some ends.
type Table struct {
	About
	From    []Place      `json:"from"`
	To      []Place      `json:"to"`
	Seconds [][]*float64 `json:"seconds"` // a row for each start; null where there is no route
}

// FindTable returns the time from each start to each end.
func FindTable(v *route.View, from, to []Place) (*Table, error) {
	found, err := v.Table(foundPlaces(from), foundPlaces(to), false)
	if err != nil {
		return nil, err
	}
	t := &Table{About: about(v, slices.Concat(from, to)), From: from, To: to}
	for _, seconds := range found.Seconds {
		row := make([]*float64, len(seconds))
		for j := range seconds {
			if !math.IsNaN(seconds[j]) {
				row[j] = &seconds[j]
			}
		}
		t.Seconds = append(t.Seconds, row)
	}
	return t, nil
}

func foundPlaces(places []Place) []route.Place {
	found := make([]route.Place, len(places))
	for i, p := range places {
		found[i] = p.found
	}
	return found
}

// Write writes the times as a table, CSV or else JSON. CSV has no room for About.
func (t *Table) Write(w io.Writer, f output.Format) error {
	return t.write(w, f, t, "Travel times "+t.when(), []string{"from", "to", "seconds"}, t.rows)
}

func (t *Table) rows(yield func([]any) bool) {
	for i, from := range t.From {
		for j, to := range t.To {
			if !yield([]any{textCell(from.Given), textCell(to.Given), output.Optional(t.Seconds[i][j])}) {
				return
			}
		}
	}
}
