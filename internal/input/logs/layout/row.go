package layout

import (
	"github.com/tailback/tailback/internal/input/logs/stamp"
	"github.com/tailback/tailback/internal/input/table"
)

// Row holds the cells of many detectors at one time, in a file with one kind of value.
type Row struct {
	Place     table.Place
	Time      stamp.Time
	Detectors []Detector // in the order of the cells
	Values    []float64  // as in Reading
	Filled    bool       // some cell is not blank
	Texts     []string   // as they are written
}

// Reading returns that of cell i.
func (r *Row) Reading(i int) Reading {
	return Reading{Detector: r.Detectors[i], Time: r.Time, Text: r.Texts[i], Value: r.Values[i], Padding: r.Filled && r.Texts[i] == ""}
}
