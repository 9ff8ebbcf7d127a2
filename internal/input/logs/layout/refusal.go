package layout

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailback/tailback/internal/input/table"
)

// Refusal is the error for a table that needs flags to be read.
type Refusal struct {
	error
	// Flags are those to try, by name. A value in capitals stands for what only the user knows.
	Flags map[string]string
}

func (r *Refusal) Unwrap() error { return r.error }

// missingColumn returns the error for a role that is needed but has no column.
func (s *logTable) missingColumn(role string) error {
	return s.refuse(s.header.Errorf("%w: no %s column is recognised among %s; name the columns with --columns time=NAME,segment=NAME,value=NAME",
		ErrUnknown, role, table.QuoteSome(s.header.Names)))
}

// refuse adds to an error the table's columns, the roles that a long table would lack, and
// the best guess at each.
func (s *logTable) refuse(cause error) error {
	r, guesses := &Refusal{Flags: map[string]string{}}, Columns{}
	list := s.listColumns()
	var missing []string
	if !s.has("time", "end", "date") && s.Snapshot.IsZero() {
		if columns, _ := s.datedColumns(); len(columns) > 0 {
			missing = append(missing, "time")
			s.suggest(guesses, "time", columns[0])
		} else if id := max(s.at("segment"), s.at("site")); id != table.Absent && !s.deepSample().unique(id, s.at("detector"), s.at("approach")) {
			missing, guesses["time"] = append(missing, "time"), "NAME"
		} else if s.Start.IsZero() {
			missing, r.Flags["start"] = append(missing, "time"), "TIME"
		}
	}
	if !s.has("segment", "site") && s.options.columns["segment"] == "" {
		missing = append(missing, "segment")
		s.suggestSegment(guesses)
	}
	if !s.hasValues() {
		missing = append(missing, "value")
		if !s.suggestValues(guesses) && s.Measure == "" {
			r.Flags["measure"] = "MEASURE"
		}
	}
	if len(missing) > 0 {
		list += "\nRoles with no column: " + strings.Join(missing, ", ") + "."
	}
	if len(guesses) > 0 {
		r.Flags["columns"] = s.withGiven(guesses)
	}
	r.error = fmt.Errorf("%w%s", cause, list)
	return r
}

// needsStart returns the error for a table with no times that would do with flags for them.
func (s *logTable) needsStart() error {
	cause := s.header.Errorf("%w among %s; name it with --columns time=NAME, or give --start and --interval", ErrNoTime, table.QuoteSome(s.header.Names))
	if columns, _ := s.datedColumns(); len(columns) > 0 {
		return s.refuseWith(cause, Columns{"time": s.header.FlagName(columns[0])})
	}
	flags := map[string]string{}
	if s.Start.IsZero() {
		flags["start"] = "TIME"
	}
	if s.Interval <= 0 {
		flags["interval"] = "DURATION"
	}
	return &Refusal{fmt.Errorf("%w%s", cause, s.listColumns()), flags}
}

// refuseWith is refuse where the columns to try are known.
func (s *logTable) refuseWith(cause error, columns Columns) error {
	return &Refusal{fmt.Errorf("%w%s", cause, s.listColumns()), map[string]string{"columns": s.withGiven(columns)}}
}

func (s *logTable) withGiven(columns Columns) string {
	all := Columns{}
	maps.Copy(all, s.options.columns)
	maps.Copy(all, columns)
	return all.String()
}

const columnsHeading = "\nThe columns, with a value from each:"

func (s *logTable) listColumns() string {
	notes := map[int]string{}
	for _, v := range s.values() {
		notes[v.at] = string(v.Measure)
	}
	for _, role := range Roles {
		if s.has(role) {
			notes[s.at(role)] = role
		}
	}
	return columnsHeading + s.table.ListColumns(notes)
}

// suggest gives a column a role, so that the next guess can build on it.
func (s *logTable) suggest(guesses Columns, role string, column int) {
	s.roles[role], guesses[role] = column, s.header.FlagName(column)
}

func (s *logTable) suggestSegment(guesses Columns) {
	rows := s.deepSample()
	columns := s.idColumns(rows)
	if len(columns) == 0 && s.has("time", "end", "date") && !s.withoutCopies(rows).unique(s.timeColumns()...) {
		guesses["segment"] = "NAME"
	} else if len(columns) == 0 {
		guesses["segment"] = byFile
	} else if within := s.withinSite(rows, columns[0]); within != table.Absent {
		s.suggest(guesses, "site", columns[0])
		s.suggest(guesses, "detector", within)
	} else {
		s.suggest(guesses, "segment", columns[0])
	}
}

// suggestValues picks a column for each measure that a name hints at, and reports whether
// there was any. If not, it picks the only column of numbers, or leaves the choice to the user.
func (s *logTable) suggestValues(guesses Columns) (hinted bool) {
	numbers := slices.DeleteFunc(s.candidates(), func(at int) bool { return !s.first.mostly(at, isNumber) || idRank(s.header.Names[at]) > 0 })
	for _, at := range numbers {
		if m := meaningOf(s.header.Names[at]); m.Measure != "" && !m.other && !s.has(string(m.Measure)) {
			s.suggest(guesses, string(m.Measure), at)
			hinted = true
		}
	}
	if !hinted && len(numbers) == 1 {
		s.suggest(guesses, "value", numbers[0])
	} else if !hinted {
		guesses["value"] = "NAME"
	}
	return hinted
}

// unexplained returns the error for values that are of no known measure, and that no one
// has called plain values.
func (s *logTable) unexplained(column int) error {
	return &Refusal{s.header.Errorf("%s does not say what it measures; pass --measure with speed, travel-time, volume, occupancy, density, saturation or index%s",
		table.Quote(s.header.Names[column]), s.listColumns()), map[string]string{"measure": "MEASURE"}}
}
