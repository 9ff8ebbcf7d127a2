package gmns

import (
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// A shapefile keeps only this many characters of a column's name.
const cutLength = 10

// longNames are the columns that are read and that a shapefile would cut.
var longNames = []string{"from_node_id", "geometry_id", "allowed_uses", "facility_type", "link_type_name", "long_length", "short_length"}

// uncut returns the names of columns, with those that a shapefile has cut made whole.
func uncut(names []string) []string {
	names = slices.Clone(names)
	for _, long := range longNames {
		whole, _ := table.Header{Names: names}.Find(long) // binding the column reports two of one name
		cut := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, long[:cutLength]) })
		if whole == table.Absent && cut >= 0 {
			names[cut] = long
		}
	}
	return names
}

// each visits the rows of a table, with the words for a missing value made blank. NaN is
// the specification's, NULL is in its examples, and DTALite writes (null).
func (r *reader) each(t *table.Reader, visit func(table.Row) error) error {
	return t.Each(func(row table.Row) error {
		for i, cell := range row.Cells {
			if !r.firstRules && (cell == "NaN" || cell == "nan" || cell == "NULL" || cell == "(null)") {
				row.Cells[i] = ""
			}
		}
		return visit(row)
	})
}
