package table

import (
	"fmt"
	"strings"
)

// maxPathBytes bounds a key, with the keys of the objects around it.
const maxPathBytes = 1 << 10

var errLongKey = fmt.Errorf("a key of the JSON is longer than %d bytes", maxPathBytes)

// records is an array of JSON records, as a table. The members of an object
// within a record are columns too.
type records struct {
	path    string
	first   Place
	lists   bool // the records are arrays of cells, like the rows of a sheet
	nested  bool // they have objects within them
	count   int
	keys    []key // in order of appearance
	columns map[key]int
}

type key struct {
	within string // the keys of the objects around it, each before a dot
	name   string
}

// discover counts a record and learns its keys.
func (a *records) discover(record string) error {
	if record == "null" {
		return nil
	} else if record[0] != '{' && record[0] != '[' || a.lists != (record[0] == '[') {
		return fmt.Errorf("%s is not a record like those before it", Quote(record))
	}
	a.count++
	if a.lists {
		if strings.Count(record, ",") >= maxColumns {
			return errTooWide
		}
		return nil
	}
	return eachMember(record, "", func(k key, value string) error {
		a.nested = a.nested || k.within != "" || value[0] == '[' && strings.Contains(value, "{")
		if _, known := a.columns[k]; !known {
			if len(a.keys) == maxColumns {
				return errTooWide
			}
			k.name = strings.Clone(k.name)
			a.columns[k], a.keys = len(a.keys), append(a.keys, k)
		}
		return nil
	})
}

// names names each column by its key, or by its whole path if that is shared.
func (a *records) names() []string {
	uses := map[string]int{}
	for _, k := range a.keys {
		uses[k.name]++
	}
	names := make([]string, len(a.keys))
	for i, k := range a.keys {
		names[i] = k.name
		if uses[k.name] > 1 {
			names[i] = k.within + k.name
		}
	}
	return names
}

// fill puts the values of a record that discover has seen into cells. It returns any key that has two values.
func (a *records) fill(cells []string, record string) (_ []string, conflict string) {
	clear(cells)
	switch record[0] {
	case '[':
		cells = cells[:0]
		for value, rest := cutValue(record[1:]); value != ""; value, rest = cutValue(rest) {
			cells = append(cells, cellOf(value))
		}
	case '{':
		_ = eachMember(record, "", func(k key, value string) error { // discover has already reported any error
			if i, known := a.columns[k]; known && i < len(cells) {
				cell := cellOf(value)
				if cells[i] != "" && cells[i] != cell {
					conflict = k.name
				}
				cells[i] = cell
			}
			return nil
		})
	}
	return cells, conflict
}

func eachMember(object, within string, visit func(k key, value string) error) (err error) {
	for name, rest := cutValue(object[1:]); name != "" && err == nil; name, rest = cutValue(rest) {
		var value string
		value, rest = cutValue(rest)
		switch {
		case len(within)+len(name) > maxPathBytes:
			err = errLongKey
		case value[0] == '{':
			err = eachMember(value, within+cellOf(name)+".", visit)
		default:
			err = visit(key{within, cellOf(name)}, value)
		}
	}
	return err
}
