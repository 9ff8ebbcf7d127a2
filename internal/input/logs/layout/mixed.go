package layout

import (
	"maps"
	"slices"

	"github.com/tailback/tailback/internal/input/table"
	"github.com/tailback/tailback/road"
)

var unitWords = vocabulary("unit units uom einheit unité unite unidad eenheid enhet")

// checkOneKindOfValue refuses a table whose one column of values holds speeds in some rows and
// counts in others. It shows that by a column of units, or of the names of measures.
func (s *logTable) checkOneKindOfValue(columns []int) error {
	if len(columns) != 1 || meaningOf(s.header.Names[columns[0]]).Measure != "" {
		return nil
	}
	for _, at := range s.candidates() {
		kinds, measures := map[string]bool{}, map[road.Measure]bool{}
		for _, cell := range s.first.cells(at) {
			kinds[cell] = true
			if m := meaningOf(cell); m.plain {
				measures[m.Measure] = true
			}
		}
		if len(measures) > 1 || len(kinds) > 1 && wordsOf(s.header.Names[at]).hasAny(unitWords) && s.isText(at) {
			return s.header.Errorf("%s holds values of different kinds, which %s tells apart: %s; keep the rows of one kind and pass --measure, or give each kind a column%s",
				table.Quote(s.header.Names[columns[0]]), table.Quote(s.header.Names[at]), table.QuoteSome(slices.Sorted(maps.Keys(kinds))), s.listColumns())
		}
	}
	return nil
}
