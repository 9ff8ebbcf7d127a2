package datex

import (
	"fmt"
	"math"

	"github.com/tailback/tailback/internal/input/table/tree"
)

// Table is the readings of a document, with a row for each site and time. Speeds are in km/h,
// and volumes are vehicles per hour.
type Table struct {
	Columns  []string
	Warnings []string

	document   tree.Document
	sites      Sites
	quantities []int
	placed     bool
}

// Survey reads a document to find which columns it has. It returns nil if there are no readings
// of traffic. Sites may be nil.
func Survey(d tree.Document, sites Sites) (*Table, error) {
	t := &Table{document: d, sites: sites, Columns: []string{"time", "segment"}}
	var present, usable [numQuantities]bool
	var unknown, uncompared omission
	compared := 0
	s := scanner{sites: sites, visit: func(r *reading) error {
		numbers, flowsUnknown := combine(r.values)
		for _, v := range r.values {
			present[v.quantity] = true
			usable[v.quantity] = usable[v.quantity] || !math.IsNaN(numbers[v.quantity])
		}
		if flowsUnknown {
			unknown.add(r.site)
		}
		if numbers[speedLost] >= 0 {
			compared++
		} else if numbers[travelTime] > 0 || numbers[speed] >= 0 {
			uncompared.add(r.site)
		}
		t.placed = t.placed || r.latitude != ""
		return nil
	}}
	if err := s.scan(d); err != nil || present == [numQuantities]bool{} {
		return nil, err
	}
	if usable == [numQuantities]bool{} {
		usable = present // a table of missing values
	}
	if compared > uncompared.Count {
		usable[speedLost] = true
		t.warn(uncompared, "sites with no free-flow travel time have no index")
	}
	for quantity, names := range quantities {
		if usable[quantity] {
			t.quantities, t.Columns = append(t.quantities, quantity), append(t.Columns, names.column)
		}
	}
	if t.placed {
		t.Columns = append(t.Columns, "longitude", "latitude")
	}
	t.warn(unknown, "volumes are left out where a site has several and no site table says which lanes and vehicles they count; "+
		"give the table as --sites, or with the data")
	t.warn(s.forecasts, "forecasts are left out")
	t.warn(s.untimed, "values with no time of their own take that of the publication")
	return t, nil
}

func (t *Table) warn(o omission, what string) {
	if o.Count > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s: %d, such as at %.60q", what, o.Count, o.First))
	}
}

// Rows calls visit with the cells of each row. The slice is reused.
func (t *Table) Rows(visit func(line int, cells []string) error) error {
	const decimals = 6 // more than any instrument has
	var cells []string
	s := scanner{sites: t.sites, visit: func(r *reading) error {
		numbers, _ := combine(r.values)
		cells = append(cells[:0], r.time, r.site)
		for _, quantity := range t.quantities {
			cells = append(cells, format(numbers[quantity], decimals))
		}
		if t.placed {
			cells = append(cells, r.longitude, r.latitude)
		}
		return visit(r.line, cells)
	}}
	return s.scan(t.document)
}
