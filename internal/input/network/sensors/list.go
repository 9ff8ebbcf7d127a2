package sensors

import (
	"math"
	"strings"

	"github.com/tailback/tailback/internal/input/sites"
	"github.com/tailback/tailback/internal/input/source"
	"github.com/tailback/tailback/internal/input/table"
)

func find(names []string, wanted ...string) int {
	for _, name := range wanted {
		if at, _ := (table.Header{Names: names}).Find(name); at != table.Absent { // a name that two columns share is no match
			return at
		}
	}
	return table.Absent
}

func listColumns(names []string) (from, to, weight int) {
	return find(names, "from", "from_id", "from_sensor", "source", "src", "origin", "origin_id"),
		find(names, "to", "to_id", "to_sensor", "target", "dst", "destination", "destination_id"),
		find(names, "cost", "distance", "weight")
}

// IsList reports whether these are the columns of a list of neighbours.
func IsList(names []string) bool {
	from, to, _ := listColumns(names)
	return from != table.Absent && to != table.Absent && find(names, "time", "timestamp", "date", "value", "speed") == table.Absent
}

// ReadList reads a table with a row for each pair of neighbours. An infinite
// distance names two sensors but does not join them.
func ReadList(f source.File, notice func(string)) (*Graph, error) {
	t, err := table.Read(f, table.Options{IsHeader: IsList})
	if err != nil {
		return nil, err
	}
	defer t.Close()
	defer t.Warn(notice)
	if !IsList(t.Header.Names) {
		return nil, t.Header.Errorf("there are no from and to columns; the header has %s", table.QuoteSome(t.Header.Names))
	}
	from, to, weight := listColumns(t.Header.Names)
	g, known := &Graph{}, map[string]int{}
	sensor := func(id string) int {
		at, ok := known[sites.Plain(id)]
		if !ok {
			at, id = g.count, strings.Clone(id)
			known[sites.Plain(id)], g.ids, g.count = at, append(g.ids, id), at+1
		}
		return at
	}
	err = t.Each(func(row table.Row) error {
		if row.Cells[from] == "" || row.Cells[to] == "" {
			return row.Errorf("a sensor's id is blank")
		}
		a, b, w := sensor(row.Cells[from]), sensor(row.Cells[to]), 1.0
		if cell := row.Cell(weight); infinite(cell) {
			return nil
		} else if cell != "" {
			w = t.Number(cell)
			if math.IsNaN(w) {
				return row.Errorf("the weight %s is not a number", table.Quote(cell))
			}
		}
		if err := g.add(a, b, w); err != nil {
			return row.Errorf("%w", err)
		}
		return nil
	})
	if err == nil && g.count == 0 {
		err = t.Header.Errorf("the list has no rows")
	}
	return g, err
}

func infinite(cell string) bool {
	return strings.EqualFold(cell, "inf") || strings.EqualFold(cell, "infinity")
}
